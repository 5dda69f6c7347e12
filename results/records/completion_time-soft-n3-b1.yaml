format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 26.7
  values: [0.0, 42.9]
  probs: [0.8038, 0.1962]
- name: i2
  cost: 1.0
  weight: 11.87
  values: [3.74, 3860.0]
  probs: [0.996025, 0.003975]
- name: i3
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
