format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 23.8]
  probs: [0.798, 0.202]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [4.8, 3440.0]
  probs: [0.99756, 0.00244]
- name: i4
  cost: 1.0
  values: [0.0, 23.71]
  probs: [0.8, 0.2]
