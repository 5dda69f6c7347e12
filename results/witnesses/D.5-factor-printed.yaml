format: 1
problem: spanning_tree
distances:
- [0.0, 2.0]
- [2.0, 0.0]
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
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [1]
  probs: [1.0]
