format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [7.3]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0.15]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 14.6]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [7.14]
  probs: [1.0]
