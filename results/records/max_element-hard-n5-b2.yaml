format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [1.738, 970.0, 2620.0]
  probs: [0.9978158, 0.00117, 0.0010142]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 1182.0]
  probs: [0.99899, 0.00101]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0, 5.532]
  probs: [0.686, 0.314]
