format: 2
problem: knapsack
capacity: 6.0
selection: probed
fractional: true
items:
- name: i1
  copies: 34
  cost: 1.0
  size: 2.0
  values: [0.0, 817.3]
  probs: [0.993, 0.007]
