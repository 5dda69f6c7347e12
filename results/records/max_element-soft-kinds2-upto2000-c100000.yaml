format: 2
problem: max_element
selection: any
items:
- name: a
  copies: 1993
  cost: 1.0
  values: [0.0, 1.0]
  probs: [0.996, 0.004]
