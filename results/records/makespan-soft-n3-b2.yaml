format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [2.57, 7.09]
  probs: [0.57, 0.43]
- name: i2
  cost: 1.0
  values: [0.0, 4.52]
  probs: [0.43, 0.57]
- name: i3
  cost: 1.0
  values: [2.57, 11.6]
  probs: [0.755, 0.245]
