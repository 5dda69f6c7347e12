format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 101.0]
  probs: [0.9496, 0.0504]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.9988052, 0.0011948]
- name: i4
  cost: 1.0
  values: [4.85, 5.2]
  probs: [0.3, 0.7]
