format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  values: [0.0, 6.765]
  probs: [0.685, 0.315]
- name: i2
  cost: 1.0
  values: [0.0, 994.8]
  probs: [0.998532, 0.001468]
- name: i3
  cost: 1.0
  values: [2.13, 960.0]
  probs: [0.99517, 0.00483]
