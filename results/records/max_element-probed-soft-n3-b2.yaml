format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.25, 0.87, 4.484]
  probs: [0.353, 0.1727, 0.4743]
- name: i2
  cost: 1.0
  values: [0.0, 6.194]
  probs: [0.618, 0.382]
- name: i3
  cost: 1.0
  values: [0.0, 6.195]
  probs: [0.618, 0.382]
