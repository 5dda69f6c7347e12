format: 1
problem: makespan
machines: 2
items:
- name: i1
  cost: 1.1
  values: [10.6, 42.0]
  probs: [0.663, 0.337]
- name: i2
  cost: 1.1
  values: [5.1, 26.3]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.1
  values: [15.7]
  probs: [1.0]
