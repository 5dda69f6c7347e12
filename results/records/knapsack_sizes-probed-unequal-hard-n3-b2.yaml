format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 0.7
  profit: 3.906
  values: [3.0]
  probs: [1.0]
- name: i2
  cost: 1.1
  profit: 2.065
  values: [1.4, 30.0]
  probs: [0.945, 0.055]
- name: i3
  cost: 0.8
  profit: 3.907
  values: [2.0, 8.0]
  probs: [0.5004, 0.4996]
