format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 21.6
  values: [7.0, 90.0]
  probs: [0.411, 0.589]
- name: i2
  cost: 1.0
  profit: 1870.0
  values: [0.6, 4000.0]
  probs: [0.0068, 0.9932]
- name: i3
  cost: 1.0
  profit: 8.9
  values: [0.7]
  probs: [1.0]
