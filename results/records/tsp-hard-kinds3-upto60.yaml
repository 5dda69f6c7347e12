format: 2
problem: tsp
distances:
- [0.0, 1000.0, 500.0, 499.0]
- [1000.0, 0.0, 500.0, 501.0]
- [500.0, 500.0, 0.0, 999.0]
- [499.0, 501.0, 999.0, 0.0]
items:
- name: a#1
  cost: 1.0
  values: [1, 2, 3]
  probs: [0.499, 0.251, 0.25]
- name: b
  copies: 2
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
- name: c
  copies: 2
  cost: 1.0
  values: [0, 1]
  probs: [0.504, 0.496]
