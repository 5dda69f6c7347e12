format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 9.43]
  probs: [0.786, 0.214]
- name: i2
  cost: 1.0
  values: [0.0, 9.42]
  probs: [0.7855, 0.2145]
- name: i3
  cost: 1.0
  values: [2.02, 483.0]
  probs: [0.99628, 0.00372]
- name: i4
  cost: 1.0
  values: [0.0, 706.0]
  probs: [0.99898, 0.00102]
- name: i5
  cost: 1.0
  values: [0.0, 9.42]
  probs: [0.756, 0.244]
- name: i6
  cost: 1.0
  values: [0.0]
  probs: [1.0]
