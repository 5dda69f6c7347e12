format: 1
problem: knapsack
capacity: 10.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 1.0
  values: [0.0, 5.9]
  probs: [0.86, 0.14]
- name: i2
  cost: 1.0
  size: 9.4
  values: [0.0, 17.2]
  probs: [0.462, 0.538]
- name: i3
  cost: 1.0
  size: 2.0
  values: [0.0, 210.0]
  probs: [0.962, 0.038]
- name: i4
  cost: 1.0
  size: 2.0
  values: [0.5, 80.0, 540.0]
  probs: [0.981, 0.005, 0.014]
- name: i5
  cost: 1.0
  size: 2.0
  values: [0.0, 390.0]
  probs: [0.9795, 0.0205]
