format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [2.64, 1370.0, 4050.0]
  probs: [0.997771, 0.001184, 0.001045]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 1532.0]
  probs: [0.9988105, 0.0011895]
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
  values: [0.0, 8.5]
  probs: [0.6897, 0.3103]
- name: i7
  cost: 1.0
  values: [0.0]
  probs: [1.0]
