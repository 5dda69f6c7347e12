format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0, 8.8]
  probs: [0.525, 0.475]
- name: i2
  cost: 1.0
  values: [0.0, 4.0, 8.7]
  probs: [0.5, 0.04, 0.46]
- name: i3
  cost: 1.0
  values: [0.0, 8.69]
  probs: [0.51, 0.49]
- name: i4
  cost: 1.0
  values: [0.0, 8.66]
  probs: [0.506, 0.494]
- name: i5
  cost: 1.0
  values: [0.0, 8.65]
  probs: [0.507, 0.493]
- name: i6
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [4.0, 4.3]
  probs: [0.4, 0.6]
