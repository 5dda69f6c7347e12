format: 1
problem: knapsack
capacity: 7.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  size: 4.0
  values: [0.0, 45.4]
  probs: [0.82, 0.18]
- name: i2
  cost: 1.0
  size: 6.0
  values: [0.0, 53.2]
  probs: [0.74, 0.26]
- name: i3
  cost: 1.0
  size: 6.0
  values: [0.0, 96.0]
  probs: [0.73, 0.27]
- name: i4
  cost: 1.0
  size: 7.0
  values: [0.0, 72.3]
  probs: [0.68, 0.32]
- name: i5
  cost: 1.0
  size: 7.0
  values: [0.0, 72.5]
  probs: [0.75, 0.25]
