format: 2
problem: knapsack
capacity: 9.0
selection: any
fractional: false
items:
- name: a
  copies: 231
  cost: 1.0
  size: 6.0
  values: [0.0, 0.85]
  probs: [0.97, 0.03]
- name: b
  copies: 231
  cost: 1.0
  size: 5.0
  values: [0.0, 1.6]
  probs: [0.992, 0.008]
- name: c
  copies: 232
  cost: 1.0
  size: 4.0
  values: [0.0, 0.85]
  probs: [0.992, 0.008]
- name: d
  copies: 222
  cost: 1.0
  size: 9.0
  values: [0.0, 4350.0]
  probs: [0.999999, 1.0e-06]
