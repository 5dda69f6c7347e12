format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 6.0
  values: [2.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  size: 8.0
  values: [0.0, 500.0]
  probs: [0.997, 0.003]
- name: i3
  cost: 1.0
  size: 0.0
  values: [1.9]
  probs: [1.0]
- name: i4
  cost: 1.0
  size: 5.0
  values: [0.0, 1300.0]
  probs: [0.9987, 0.0013]
