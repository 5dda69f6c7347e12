format: 2
problem: makespan
machines: 2
items:
- name: a
  copies: 2
  cost: 1.0
  values: [0.0, 14.31]
  probs: [0.5, 0.5]
- name: b
  copies: 2
  cost: 1.0
  values: [4.56]
  probs: [1.0]
- name: c
  copies: 2
  cost: 1.0
  values: [2.595]
  probs: [1.0]
