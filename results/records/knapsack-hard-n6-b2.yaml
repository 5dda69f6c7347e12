format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 5.0
  values: [1.77, 1250.0]
  probs: [0.99798, 0.00202]
- name: i2
  cost: 1.0
  size: 3.3
  values: [0.0, 1330.0]
  probs: [0.99867, 0.00133]
- name: i3
  cost: 1.0
  size: 3.4
  values: [0.0, 4.29]
  probs: [0.5874, 0.4126]
- name: i4
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
