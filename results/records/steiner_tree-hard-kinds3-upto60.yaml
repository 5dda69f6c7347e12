format: 1
problem: steiner_tree
distances:
- [0.0, 2.0, 1.0, 1.0]
- [2.0, 0.0, 1.0, 1.0]
- [1.0, 1.0, 0.0, 2.0]
- [1.0, 1.0, 2.0, 0.0]
items:
- name: a#1
  cost: 1.0
  values: [0, 1, 3]
  probs: [0.25, 0.25, 0.5]
- name: b#1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: c#1
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
