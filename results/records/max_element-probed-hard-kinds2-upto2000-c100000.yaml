format: 2
problem: max_element
selection: probed
items:
- name: a
  copies: 315
  cost: 1.0
  values: [0.0, 1.54]
  probs: [0.9938, 0.0062]
- name: b
  copies: 314
  cost: 1.0
  values: [0.0, 3170.0]
  probs: [0.999999, 1.0e-06]
