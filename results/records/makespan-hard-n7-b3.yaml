format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 3.9]
  probs: [0.786, 0.214]
- name: i2
  cost: 1.0
  values: [0.973]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.973, 6.75]
  probs: [0.799, 0.201]
- name: i4
  cost: 1.0
  values: [0.0, 1.945]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.0, 3.165]
  probs: [0.72, 0.28]
- name: i7
  cost: 1.0
  values: [0.0]
  probs: [1.0]
