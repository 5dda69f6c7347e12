format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [6.1, 8.562, 16.05]
  probs: [0.055, 0.685, 0.26]
- name: i2
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.9989427, 0.0010573]
- name: i3
  cost: 1.0
  values: [0.0, 17.64]
  probs: [0.412, 0.588]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
