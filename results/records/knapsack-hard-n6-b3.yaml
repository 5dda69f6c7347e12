format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 7.0
  values: [4.24, 4050.0]
  probs: [0.99876, 0.00124]
- name: i2
  cost: 1.0
  size: 3.0
  values: [0.0, 2960.0]
  probs: [0.99899, 0.00101]
- name: i3
  cost: 1.0
  size: 6.0
  values: [0.0, 17.3]
  probs: [0.77, 0.23]
- name: i4
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  size: 4.0
  values: [0.0, 14.3]
  probs: [0.7025, 0.2975]
- name: i6
  cost: 1.0
  size: 7.0
  values: [0.0]
  probs: [1.0]
