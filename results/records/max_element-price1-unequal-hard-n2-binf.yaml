format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 0.0
  values: [0.0, 2.008]
  probs: [0.5013, 0.4987]
- name: i2
  cost: 1.0
  values: [0.0, 1660.0]
  probs: [0.9987908, 0.0012092]
