format: 2
problem: max_element
selection: probed
items:
- name: a
  copies: 2047
  cost: 1.0
  values: [0.0, 0.33]
  probs: [0.994, 0.006]
- name: b
  copies: 2047
  cost: 1.0
  values: [0.0, 1.6]
  probs: [0.9991, 0.0009]
- name: c
  copies: 2047
  cost: 1.0
  values: [0.0, 49000.0]
  probs: [0.99999999, 1.0e-08]
