format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 24.6]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0.0, 24.6]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [10.8]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [12.3]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [1.5]
  probs: [1.0]
