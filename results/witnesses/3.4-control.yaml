format: 2
problem: completion_time
items:
- name: idle
  copies: 40
  cost: 1.0
  weight: 1.0
  values: [0.0, 1.0]
  probs: [0.9999, 0.0001]
- name: slight
  copies: 4
  cost: 40.0
  weight: 1.0
  values: [0.0, 2.0000000000000003e-06]
  probs: [0.5, 0.5]
