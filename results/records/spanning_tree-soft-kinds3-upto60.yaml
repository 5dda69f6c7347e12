format: 2
problem: spanning_tree
distances:
- [0.0, 2.0]
- [2.0, 0.0]
items:
- name: a
  copies: 32
  cost: 1.0
  values: [0, 1]
  probs: [0.95, 0.05]
- name: b#1
  cost: 1.0
  values: [0, 1]
  probs: [0.5162, 0.4838]
