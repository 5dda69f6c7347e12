format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 3.0
  values: [0.0, 730.0]
  probs: [0.996554, 0.003446]
- name: i2
  cost: 1.0
  size: 2.0
  values: [0.0, 1840.0]
  probs: [0.998632, 0.001368]
- name: i3
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  size: 6.3
  values: [1.14, 4.04]
  probs: [0.528, 0.472]
