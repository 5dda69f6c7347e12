format: 2
problem: knapsack
capacity: 1.0
selection: probed
fractional: true
items:
- name: crumb
  copies: 2
  cost: 1.0
  size: 1.0
  values: [0.0, 1.0]
  probs: [0.5, 0.5]
- name: prize
  cost: 50.0
  size: 1.0
  values: [0.0, 40.0]
  probs: [0.5, 0.5]
