format: 2
problem: knapsack_sizes
capacity: 15.0
selection: probed
fractional: true
items:
- name: i1
  copies: 25
  cost: 1.0
  profit: 9.0
  values: [2.0, 235.2]
  probs: [0.965, 0.035]
- name: i2
  copies: 3
  cost: 1.0
  profit: 7.0
  values: [5.0, 140.9]
  probs: [0.958, 0.042]
