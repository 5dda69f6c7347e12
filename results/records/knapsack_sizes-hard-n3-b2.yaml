format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 6.7
  values: [4.0, 40.0]
  probs: [0.76, 0.24]
- name: i2
  cost: 1.0
  profit: 8.72
  values: [5.0, 60.0]
  probs: [0.804, 0.196]
- name: i3
  cost: 1.0
  profit: 3.68
  values: [3.0, 10.0]
  probs: [0.554, 0.446]
