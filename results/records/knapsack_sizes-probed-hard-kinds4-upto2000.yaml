format: 2
problem: knapsack_sizes
capacity: 9.0
selection: probed
fractional: false
items:
- name: a
  copies: 230
  cost: 1.0
  profit: 0.85
  values: [6.0, 40.0]
  probs: [0.03, 0.97]
- name: b
  copies: 230
  cost: 1.0
  profit: 1.6
  values: [5.0, 40.0]
  probs: [0.008, 0.992]
- name: c
  copies: 230
  cost: 1.0
  profit: 0.85
  values: [4.0, 40.0]
  probs: [0.008, 0.992]
- name: d
  copies: 222
  cost: 1.0
  profit: 4350.0
  values: [9.0, 40.0]
  probs: [1.0e-06, 0.999999]
