format: 1
problem: spanning_tree
distances:
- [0.0, 1.0, 2.0, 1.0]
- [1.0, 0.0, 1.0, 2.0]
- [2.0, 1.0, 0.0, 1.0]
- [1.0, 2.0, 1.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1, 3]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.25, 0.5, 0.25]
