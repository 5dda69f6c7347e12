format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 5.305]
  probs: [0.688, 0.312]
- name: i2
  cost: 1.0
  values: [0.0, 1080.0]
  probs: [0.998944, 0.001056]
- name: i3
  cost: 1.0
  values: [1.657, 1642.5]
  probs: [0.99778, 0.00222]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
