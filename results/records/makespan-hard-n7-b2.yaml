format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.43, 21.5]
  probs: [0.565, 0.435]
- name: i2
  cost: 1.0
  values: [1.4]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [5.73, 38.4]
  probs: [0.8, 0.2]
- name: i4
  cost: 1.0
  values: [0.0, 11.6]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.9, 1.48]
  probs: [0.18, 0.82]
- name: i7
  cost: 1.0
  values: [2.43]
  probs: [1.0]
