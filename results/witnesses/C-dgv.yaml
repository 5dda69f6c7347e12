format: 2
problem: knapsack_sizes
capacity: 6.0
selection: any
fractional: false
items:
- name: steady
  copies: 6
  cost: 1.0
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.7, 0.3]
- name: risky
  copies: 3
  cost: 1.0
  profit: 1.5
  values: [1.0, 30.0]
  probs: [0.8, 0.2]
