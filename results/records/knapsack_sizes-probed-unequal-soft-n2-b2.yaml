format: 1
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: false
items:
- name: a
  cost: 1.001
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.001, 0.999]
- name: b
  cost: 1.001
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.001, 0.999]
