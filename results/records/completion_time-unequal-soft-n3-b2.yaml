format: 1
problem: completion_time
items:
- name: i1
  cost: 1.4
  weight: 4.3
  values: [0.0, 4000.0]
  probs: [0.99877, 0.00123]
- name: i2
  cost: 0.1
  weight: 6.0
  values: [6.9]
  probs: [1.0]
- name: i3
  cost: 0.7
  weight: 4.3
  values: [0.0, 4100.0]
  probs: [0.99878, 0.00122]
