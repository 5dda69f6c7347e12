format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 2.0
  values: [51.8, 57.0]
  probs: [0.253, 0.747]
- name: i2
  cost: 0.1
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 0.1
  values: [0.0, 2700.0]
  probs: [0.9794, 0.0206]
