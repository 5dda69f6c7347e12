format: 1
problem: spanning_tree
distances:
- [0.0, 803.0, 1000.0]
- [803.0, 0.0, 197.0]
- [1000.0, 197.0, 0.0]
items:
- name: i1
  cost: 1.1
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.2
  values: [0, 1, 2]
  probs: [0.4776, 0.113, 0.4094]
