format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 17.3]
  probs: [0.584, 0.416]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [7.2, 4050.0]
  probs: [0.9975, 0.0025]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
