format: 2
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 116
  cost: 1.0
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.03571428571428571, 0.9642857142857143]
