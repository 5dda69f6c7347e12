format: 1
problem: makespan
machines: 2
items:
- name: a#1
  cost: 1.0
  values: [0.0, 10.28]
  probs: [0.5647, 0.4353]
- name: b#1
  cost: 1.0
  values: [3.168]
  probs: [1.0]
- name: c#1
  cost: 1.0
  values: [3.168, 19.785]
  probs: [0.8033, 0.1967]
- name: d#1
  cost: 1.0
  values: [0.0, 6.335]
  probs: [0.5, 0.5]
