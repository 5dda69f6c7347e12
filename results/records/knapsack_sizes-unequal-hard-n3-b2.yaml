format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.1
  profit: 24.0
  values: [4.0, 200.0]
  probs: [0.53, 0.47]
- name: i2
  cost: 1.6
  profit: 2000.0
  values: [2.5, 1000.0]
  probs: [0.007, 0.993]
- name: i3
  cost: 0.3
  profit: 12.0
  values: [1.0, 4.0]
  probs: [0.5, 0.5]
