format: 1
problem: spanning_tree
distances:
- [0.0, 30.0, 34.0, 15.0]
- [30.0, 0.0, 50.0, 15.0]
- [34.0, 50.0, 0.0, 35.0]
- [15.0, 15.0, 35.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.7, 0.3]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.44, 0.56]
- name: i5
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0]
  probs: [1.0]
