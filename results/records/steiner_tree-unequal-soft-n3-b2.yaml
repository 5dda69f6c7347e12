format: 1
problem: steiner_tree
distances:
- [0.0, 2.0, 1.0]
- [2.0, 0.0, 1.0]
- [1.0, 1.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.4797, 0.4793, 0.041]
- name: i2
  cost: 1.1
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i3
  cost: 0.8
  values: [2]
  probs: [1.0]
