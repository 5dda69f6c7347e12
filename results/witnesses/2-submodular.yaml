format: 1
problem: knapsack
capacity: 7.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  size: 6.0
  values: [0.0, 5.0]
  probs: [0.62, 0.38]
- name: i2
  cost: 1.0
  size: 3.0
  values: [0.0, 42.5]
  probs: [0.59, 0.41]
- name: i3
  cost: 1.0
  size: 7.0
  values: [0.0, 30.7]
  probs: [0.42, 0.58]
- name: i4
  cost: 1.0
  size: 2.0
  values: [0.0, 67.6]
  probs: [0.76, 0.24]
- name: i5
  cost: 1.0
  size: 2.0
  values: [0.0, 17.3]
  probs: [0.8, 0.2]
- name: i6
  cost: 1.0
  size: 5.0
  values: [0.0, 20.3]
  probs: [0.9, 0.1]
