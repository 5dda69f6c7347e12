format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 0.9
  values: [0.0, 710.0]
  probs: [0.9938, 0.0062]
- name: i2
  cost: 1.0
  size: 4.0
  values: [0.0, 3360.0]
  probs: [0.99869, 0.00131]
- name: i3
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  size: 7.2
  values: [0.0, 8.8]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  size: 2.0
  values: [0.0, 790.0]
  probs: [0.99443, 0.00557]
- name: i6
  cost: 1.0
  size: 30.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  size: 40.0
  values: [0.0]
  probs: [1.0]
