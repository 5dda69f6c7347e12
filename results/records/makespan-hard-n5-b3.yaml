format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 13.8]
  probs: [0.73, 0.27]
- name: i2
  cost: 1.0
  values: [0.0, 16.0]
  probs: [0.78, 0.22]
- name: i3
  cost: 1.0
  values: [0.0, 8.4]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [4.2, 28.0]
  probs: [0.793, 0.207]
- name: i5
  cost: 1.0
  values: [4.2]
  probs: [1.0]
