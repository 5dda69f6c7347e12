format: 2
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: crumb
  copies: 2
  cost: 1.0
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.5, 0.5]
- name: prize
  cost: 50.0
  profit: 40.0
  values: [1.0, 2.0]
  probs: [0.5, 0.5]
