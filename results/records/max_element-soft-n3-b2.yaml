format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 6.1]
  probs: [0.639, 0.361]
- name: i2
  cost: 1.0
  values: [0.0, 950.0]
  probs: [0.9985, 0.0015]
- name: i3
  cost: 1.0
  values: [2.2, 830.0]
  probs: [0.99528, 0.00472]
