format: 2
problem: max_element
selection: probed
items:
- name: a
  copies: 19602
  cost: 1.0
  values: [0.0, 1.0]
  probs: [0.9995, 0.0005]
