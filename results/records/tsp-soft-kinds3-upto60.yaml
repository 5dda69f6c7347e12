format: 2
problem: tsp
distances:
- [0.0, 100.0, 1.0]
- [100.0, 0.0, 99.0]
- [1.0, 99.0, 0.0]
items:
- name: a
  copies: 7
  cost: 1.0
  values: [0, 1]
  probs: [0.495, 0.505]
- name: b#1
  cost: 1.0
  values: [1, 2]
  probs: [0.5, 0.5]
- name: c#1
  cost: 1.0
  values: [1, 2]
  probs: [0.5, 0.5]
