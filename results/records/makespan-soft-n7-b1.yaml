format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 16.86]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [7.86]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [5.1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0.0, 16.86]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0.03]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.53]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [3.32]
  probs: [1.0]
