format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 5.0
  values: [5.32, 4050.0]
  probs: [0.99799, 0.00201]
- name: i2
  cost: 1.0
  size: 4.0
  values: [0.0, 13.45]
  probs: [0.6044, 0.3956]
- name: i3
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  size: 6.0
  values: [0.0]
  probs: [1.0]
