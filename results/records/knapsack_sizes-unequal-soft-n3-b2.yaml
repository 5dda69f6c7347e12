format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 0.4
  profit: 250.0
  values: [6.0, 200.0]
  probs: [0.0556, 0.9444]
- name: i2
  cost: 1.0
  profit: 14.4
  values: [5.0]
  probs: [1.0]
- name: i3
  cost: 1.7
  profit: 158.0
  values: [4.0, 20.0]
  probs: [0.091, 0.909]
