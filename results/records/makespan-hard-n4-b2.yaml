format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 9.8]
  probs: [0.561, 0.439]
- name: i2
  cost: 1.0
  values: [3.017]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [3.01, 18.836]
  probs: [0.8053, 0.1947]
- name: i4
  cost: 1.0
  values: [0.0, 6.023]
  probs: [0.5, 0.5]
