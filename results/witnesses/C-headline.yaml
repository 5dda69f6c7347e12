format: 2
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 1993
  cost: 1.0
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.004, 0.996]
