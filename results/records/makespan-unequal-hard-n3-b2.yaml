format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 0.1
  values: [5.1, 10.4]
  probs: [0.45, 0.55]
- name: i2
  cost: 1.0
  values: [5.1, 21.0]
  probs: [0.776, 0.224]
- name: i3
  cost: 1.4
  values: [0.0, 10.3]
  probs: [0.5, 0.5]
