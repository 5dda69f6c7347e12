format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [3.26, 4050.0]
  probs: [0.998858, 0.001142]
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
  values: [0.0, 7.88]
  probs: [0.5864, 0.4136]
- name: i7
  cost: 1.0
  values: [0.0]
  probs: [1.0]
