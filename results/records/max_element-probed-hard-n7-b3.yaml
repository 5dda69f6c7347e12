format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0, 26.12]
  probs: [0.5435, 0.4565]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998905, 0.001095]
- name: i4
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998905, 0.001095]
- name: i5
  cost: 1.0
  values: [0.0, 30.46]
  probs: [0.6086, 0.3914]
- name: i6
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [0.0, 30.45]
  probs: [0.608, 0.392]
