format: 1
problem: covering
items:
- name: Q1
  cost: 1.0
  covers: [0, 2]
  values: [0.0, 72.0]
  probs: [0.875, 0.125]
- name: Q2
  cost: 1.0
  covers: [1]
  values: [0.0, 72.0]
  probs: [0.875, 0.125]
- name: Q3
  cost: 1.0
  covers: [1, 2]
  values: [0.0, 72.0]
  probs: [0.875, 0.125]
- name: U
  cost: 1.0
  covers: [0, 1, 2]
  values: [9.0]
  probs: [1.0]
