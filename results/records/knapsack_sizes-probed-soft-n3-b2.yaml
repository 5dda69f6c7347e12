format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 1.922
  values: [3.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 1.031
  values: [2.0, 20.0]
  probs: [0.937, 0.063]
- name: i3
  cost: 1.0
  profit: 1.922
  values: [1.3, 6.0]
  probs: [0.4973, 0.5027]
