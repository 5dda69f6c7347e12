format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 3.53]
  probs: [0.71, 0.29]
- name: i2
  cost: 1.0
  values: [1.086]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [1.086, 7.6]
  probs: [0.802, 0.198]
- name: i4
  cost: 1.0
  values: [0.0, 2.17]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.0, 4.33]
  probs: [0.79, 0.21]
