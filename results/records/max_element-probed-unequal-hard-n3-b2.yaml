format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 0.6
  values: [0.0, 4050.0]
  probs: [0.998777, 0.001223]
- name: i2
  cost: 1.3
  values: [0.0, 20.3]
  probs: [0.414, 0.586]
- name: i3
  cost: 0.6
  values: [0.0, 20.34]
  probs: [0.415, 0.585]
