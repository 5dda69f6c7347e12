format: 2
problem: steiner_tree
distances:
- [0.0, 2.0]
- [2.0, 0.0]
items:
- name: a
  copies: 7
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
