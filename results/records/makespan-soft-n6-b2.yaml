format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 25.2]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0.3, 25.4]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [7.8]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [4.8]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [4.9]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [2.0, 8.0, 43.0]
  probs: [0.17, 0.5, 0.33]
