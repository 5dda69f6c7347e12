format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 8.965
  values: [3.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 8.97
  values: [1.4, 20.0]
  probs: [0.50146, 0.49854]
- name: i3
  cost: 1.0
  profit: 4.47
  values: [1.3]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
