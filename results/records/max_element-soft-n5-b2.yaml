format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 9.5]
  probs: [0.68, 0.32]
- name: i2
  cost: 1.0
  values: [0.0, 9.44]
  probs: [0.686, 0.314]
- name: i3
  cost: 1.0
  values: [0.0, 9.0]
  probs: [0.667, 0.333]
- name: i4
  cost: 1.0
  values: [0.0, 9.5]
  probs: [0.466, 0.534]
- name: i5
  cost: 1.0
  values: [0.0, 7.5]
  probs: [0.6, 0.4]
