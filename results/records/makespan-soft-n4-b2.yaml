format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [8.4]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0.0, 16.7]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [0.0, 16.73]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [8.35, 25.12]
  probs: [0.5, 0.5]
