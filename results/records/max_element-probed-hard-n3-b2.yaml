format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [1.0, 10.87, 14.0]
  probs: [0.016, 0.901, 0.083]
- name: i2
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998882, 0.001118]
- name: i3
  cost: 1.0
  values: [0.0, 18.66]
  probs: [0.412, 0.588]
