format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0, 18.28]
  probs: [0.4098, 0.5902]
- name: i2
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998906, 0.001094]
- name: i3
  cost: 1.0
  values: [9.63, 12.0, 13.98]
  probs: [0.723, 0.022, 0.255]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
