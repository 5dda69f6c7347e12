format: 1
problem: spanning_tree
distances:
- [0.0, 133.0, 134.0, 66.0]
- [133.0, 0.0, 194.0, 67.0]
- [134.0, 194.0, 0.0, 200.0]
- [66.0, 67.0, 200.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.993, 0.007]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.687, 0.313]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.44, 0.56]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i6
  cost: 1.0
  values: [1, 3]
  probs: [0.99, 0.01]
