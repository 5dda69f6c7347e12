format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 13.85]
  probs: [0.583, 0.417]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [5.778, 3087.0]
  probs: [0.99738, 0.00262]
