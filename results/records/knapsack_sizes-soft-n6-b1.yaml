format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 25.4
  values: [6.0, 100.0]
  probs: [0.4, 0.6]
- name: i2
  cost: 1.0
  profit: 4050.0
  values: [1.4, 4000.0]
  probs: [0.00376, 0.99624]
- name: i3
  cost: 1.0
  profit: 3.8
  values: [1.4]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 6.38
  values: [1.2]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
