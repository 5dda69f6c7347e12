format: 2
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: decoy
  copies: 2
  cost: 1.0
  profit: 1.01
  values: [1.0]
  probs: [1.0]
- name: needle
  copies: 2
  cost: 1.0
  profit: 100.0
  values: [1.0, 2.0]
  probs: [0.01, 0.99]
