format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.0
  values: [0.0, 10.24]
  probs: [0.564, 0.436]
- name: i2
  cost: 1.0
  values: [3.16]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [3.16, 19.7]
  probs: [0.804, 0.196]
- name: i4
  cost: 1.0
  values: [0.0, 6.31]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0.0]
  probs: [1.0]
