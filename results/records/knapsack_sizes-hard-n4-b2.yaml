format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 5.56
  values: [3.0, 200.0]
  probs: [0.386, 0.614]
- name: i2
  cost: 1.0
  profit: 2.25
  values: [3.0, 200.0]
  probs: [0.96, 0.04]
- name: i3
  cost: 1.0
  profit: 10.7
  values: [1.3, 10.0]
  probs: [0.201, 0.799]
- name: i4
  cost: 1.0
  profit: 4.49
  values: [5.0, 90.0]
  probs: [0.48, 0.52]
