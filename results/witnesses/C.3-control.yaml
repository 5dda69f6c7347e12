format: 2
problem: knapsack_sizes
capacity: 5.0
selection: probed
fractional: true
items:
- name: i1
  copies: 7
  cost: 1.0
  profit: 6.0
  values: [1.0, 161.0]
  probs: [0.074, 0.926]
- name: i2
  copies: 2
  cost: 1.0
  profit: 8.0
  values: [5.0, 2048.2]
  probs: [0.004, 0.996]
