format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 6.762
  values: [3.0, 80.0]
  probs: [0.687, 0.313]
- name: i2
  cost: 1.0
  profit: 8.96
  values: [6.0, 70.0]
  probs: [0.83, 0.17]
- name: i3
  cost: 1.0
  profit: 4.648
  values: [3.0, 6.0]
  probs: [0.473, 0.527]
