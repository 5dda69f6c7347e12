format: 2
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 2
  cost: 1.001
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.001, 0.999]
