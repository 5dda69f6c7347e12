format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [10.87]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0.4]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 23.0]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [11.06]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.1]
  probs: [1.0]
