format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 24.0
  values: [0.0, 13.625]
  probs: [0.844, 0.156]
- name: i2
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  weight: 12.0
  values: [1.07, 72.0]
  probs: [0.9226, 0.0774]
- name: i4
  cost: 1.0
  weight: 11.7
  values: [0.0, 1.0, 70.0]
  probs: [0.09, 0.8328, 0.0772]
- name: i5
  cost: 1.0
  weight: 3.7
  values: [2.0, 4100.0]
  probs: [0.995, 0.005]
