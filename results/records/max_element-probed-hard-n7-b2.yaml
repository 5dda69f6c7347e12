format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0, 18.48]
  probs: [0.4063, 0.5937]
- name: i2
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998897, 0.001103]
- name: i3
  cost: 1.0
  values: [10.45, 12.12, 13.0]
  probs: [0.705, 0.27, 0.025]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [0.0]
  probs: [1.0]
