format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 11.4, 14.4]
  probs: [0.68, 0.3, 0.02]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 3.9, 7.3]
  probs: [0.16, 0.64, 0.2]
- name: i4
  cost: 1.0
  values: [0.0, 11.4]
  probs: [0.653, 0.347]
- name: i5
  cost: 1.0
  values: [0.0, 11.5]
  probs: [0.42, 0.58]
- name: i6
  cost: 1.0
  values: [0.0, 11.3]
  probs: [0.65, 0.35]
- name: i7
  cost: 1.0
  values: [0.0, 11.0]
  probs: [0.64, 0.36]
