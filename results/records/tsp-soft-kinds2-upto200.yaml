format: 2
problem: tsp
distances:
- [0.0, 2.0]
- [2.0, 0.0]
items:
- name: a
  copies: 4
  cost: 1.0
  values: [0, 1]
  probs: [0.77464, 0.22536]
- name: b
  copies: 8
  cost: 1.0
  values: [0, 1]
  probs: [0.77464, 0.22536]
