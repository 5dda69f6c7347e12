format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [2.8, 3.0, 7.0]
  probs: [0.66, 0.2, 0.14]
- name: i2
  cost: 1.0
  values: [0.0, 6.6]
  probs: [0.47, 0.53]
- name: i3
  cost: 1.0
  values: [0.0, 5.5, 7.0]
  probs: [0.49, 0.03, 0.48]
- name: i4
  cost: 1.0
  values: [0.0, 7.0]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0.0, 7.6]
  probs: [0.53, 0.47]
- name: i6
  cost: 1.0
  values: [0.0, 7.0]
  probs: [0.5, 0.5]
