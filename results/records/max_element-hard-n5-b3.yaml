format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [1.922, 940.0, 2051.0]
  probs: [0.9979, 0.00107, 0.00103]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 1182.0]
  probs: [0.998993, 0.001007]
- name: i4
  cost: 1.0
  values: [0.0, 9.0]
  probs: [0.7864, 0.2136]
- name: i5
  cost: 1.0
  values: [0.0, 9.0]
  probs: [0.786, 0.214]
