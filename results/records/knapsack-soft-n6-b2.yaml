format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 1.0
  values: [0.1, 360.0]
  probs: [0.9908, 0.0092]
- name: i2
  cost: 1.0
  size: 4.0
  values: [0.0, 2600.0]
  probs: [0.99872, 0.00128]
- name: i3
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  size: 8.0
  values: [0.0, 6.7]
  probs: [0.492, 0.508]
- name: i5
  cost: 1.0
  size: 2.0
  values: [0.0, 570.0]
  probs: [0.9942, 0.0058]
- name: i6
  cost: 1.0
  size: 20.0
  values: [0.0]
  probs: [1.0]
