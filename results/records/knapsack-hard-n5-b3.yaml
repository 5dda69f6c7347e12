format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 6.0
  values: [4.65, 2140.0]
  probs: [0.9971, 0.0029]
- name: i2
  cost: 1.0
  size: 4.0
  values: [0.0, 1843.2]
  probs: [0.99794, 0.00206]
- name: i3
  cost: 1.0
  size: 3.0
  values: [0.0, 13.47]
  probs: [0.65434, 0.34566]
- name: i4
  cost: 1.0
  size: 7.0
  values: [0.0, 28.667]
  probs: [0.8736, 0.1264]
- name: i5
  cost: 1.0
  size: 30.0
  values: [0.0]
  probs: [1.0]
