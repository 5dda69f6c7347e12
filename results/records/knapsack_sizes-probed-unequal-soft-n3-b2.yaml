format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 0.2
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i2
  cost: 2.0
  profit: 4.86
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 0.1
  profit: 4.86
  values: [0.0]
  probs: [1.0]
