format: 1
problem: knapsack
capacity: 6.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  size: 2.0
  values: [0.0, 18.5]
  probs: [0.86, 0.14]
- name: i2
  cost: 1.0
  size: 2.0
  values: [0.0, 26.8]
  probs: [0.66, 0.34]
- name: i3
  cost: 1.0
  size: 6.0
  values: [0.0, 60.8]
  probs: [0.89, 0.11]
- name: i4
  cost: 1.0
  size: 3.0
  values: [0.0, 2.3]
  probs: [0.87, 0.13]
