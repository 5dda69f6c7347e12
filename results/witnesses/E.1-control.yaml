format: 2
problem: makespan
machines: 8
items:
- name: small
  copies: 500
  cost: 1.0
  values: [0.0, 1.0]
  probs: [0.7, 0.3]
- name: long
  copies: 3
  cost: 1.0
  values: [0.0, 400.0]
  probs: [0.8, 0.2]
