format: 2
problem: knapsack_sizes
capacity: 15.0
selection: probed
fractional: true
items:
- name: i1
  copies: 24
  cost: 1.0
  profit: 1.0
  values: [5.0, 97.3]
  probs: [0.126, 0.874]
- name: i2
  copies: 3
  cost: 1.0
  profit: 7.0
  values: [1.0, 1463.9]
  probs: [0.008, 0.992]
