format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 8.8]
  probs: [0.782, 0.218]
- name: i2
  cost: 1.0
  values: [0.0, 8.8]
  probs: [0.75, 0.25]
- name: i3
  cost: 1.0
  values: [1.92, 539.0]
  probs: [0.99694, 0.00306]
- name: i4
  cost: 1.0
  values: [0.0, 665.0]
  probs: [0.998982, 0.001018]
- name: i5
  cost: 1.0
  values: [0.0, 8.8]
  probs: [0.782, 0.218]
- name: i6
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [0.0]
  probs: [1.0]
