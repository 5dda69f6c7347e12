format: 1
problem: max_element
selection: probed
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
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
