format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 38.4]
  probs: [0.76, 0.24]
- name: i2
  cost: 1.0
  values: [0.0, 18.5]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [8.9]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [9.1]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.8]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.5, 19.0]
  probs: [0.5, 0.5]
- name: i7
  cost: 1.0
  values: [0.06, 0.5]
  probs: [0.84, 0.16]
