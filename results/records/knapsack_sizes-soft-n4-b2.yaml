format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 3.98
  values: [3.0, 200.0]
  probs: [0.39, 0.61]
- name: i2
  cost: 1.0
  profit: 14.0
  values: [1.0, 8.0]
  probs: [0.11, 0.89]
- name: i3
  cost: 1.0
  profit: 4.03
  values: [4.1, 70.0]
  probs: [0.38, 0.62]
- name: i4
  cost: 1.0
  profit: 4.7
  values: [7.0, 10.0]
  probs: [0.33, 0.67]
