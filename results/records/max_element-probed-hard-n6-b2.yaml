format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.97, 18.14]
  probs: [0.4155, 0.5845]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0, 18.9]
  probs: [0.4175, 0.5825]
- name: i6
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998863, 0.001137]
