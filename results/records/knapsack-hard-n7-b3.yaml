format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 6.0
  values: [4.58, 4050.0]
  probs: [0.998606, 0.001394]
- name: i2
  cost: 1.0
  size: 3.0
  values: [0.0, 3350.0]
  probs: [0.998993, 0.001007]
- name: i3
  cost: 1.0
  size: 8.0
  values: [0.0, 20.5]
  probs: [0.8016, 0.1984]
- name: i4
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  size: 3.0
  values: [0.0, 14.7]
  probs: [0.6886, 0.3114]
- name: i6
  cost: 1.0
  size: 7.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  size: 6.0
  values: [0.0]
  probs: [1.0]
