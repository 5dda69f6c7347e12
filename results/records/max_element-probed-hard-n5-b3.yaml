format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0, 35.0]
  probs: [0.605, 0.395]
- name: i2
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.99875, 0.00125]
- name: i3
  cost: 1.0
  values: [0.0, 35.0]
  probs: [0.605, 0.395]
- name: i4
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.9987477, 0.0012523]
- name: i5
  cost: 1.0
  values: [5.4, 17.0, 26.7]
  probs: [0.584, 0.04, 0.376]
