format: 2
problem: max_element
selection: any
items:
- name: a
  copies: 2048
  cost: 1.0
  values: [0.0, 0.334]
  probs: [0.994, 0.006]
- name: b
  copies: 2048
  cost: 1.0
  values: [0.0, 1.6]
  probs: [0.9991, 0.0009]
- name: c
  copies: 2048
  cost: 1.0
  values: [0.0, 490.0]
  probs: [0.999999, 1.0e-06]
