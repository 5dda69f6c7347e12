format: 1
problem: max_element
selection: probed
items:
- name: a
  cost: 1.001
  values: [0.0, 1.0]
  probs: [0.999, 0.001]
- name: b
  cost: 1.001
  values: [0.0, 1.0]
  probs: [0.999, 0.001]
