format: 2
problem: knapsack_sizes
capacity: 9.0
selection: any
fractional: false
items:
- name: a
  copies: 666
  cost: 1.0
  profit: 0.33
  values: [9.0, 40.0]
  probs: [0.0184, 0.9816]
- name: b
  copies: 666
  cost: 1.0
  profit: 1.6
  values: [9.0, 40.0]
  probs: [0.00275, 0.99725]
- name: c
  copies: 666
  cost: 1.0
  profit: 1500.0
  values: [9.0, 40.0]
  probs: [1.0e-06, 0.999999]
