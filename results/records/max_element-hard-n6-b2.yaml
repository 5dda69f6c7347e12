format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [2.92, 2507.0, 3550.0]
  probs: [0.99788, 0.00105, 0.00107]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 1945.0]
  probs: [0.9989665, 0.0010335]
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
  values: [0.0, 9.343]
  probs: [0.6875, 0.3125]
