format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [1.2, 3.0, 14.1]
  probs: [0.066, 0.275, 0.659]
- name: i2
  cost: 1.0
  values: [0.0, 22.42]
  probs: [0.5445, 0.4555]
- name: i3
  cost: 1.0
  values: [0.0, 22.4]
  probs: [0.544, 0.456]
- name: i4
  cost: 1.0
  values: [0.0, 22.4]
  probs: [0.5438, 0.4562]
