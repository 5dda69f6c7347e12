format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [12.26, 42.2]
  probs: [0.811, 0.189]
- name: i2
  cost: 1.0
  values: [7.46, 22.4]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [4.8, 19.73]
  probs: [0.5, 0.5]
