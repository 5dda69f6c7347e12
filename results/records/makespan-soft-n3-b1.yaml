format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [8.72, 24.8]
  probs: [0.543, 0.457]
- name: i2
  cost: 1.0
  values: [0.0, 16.06]
  probs: [0.457, 0.543]
- name: i3
  cost: 1.0
  values: [8.72]
  probs: [1.0]
