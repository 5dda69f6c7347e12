format: 2
problem: completion_time
items:
- name: a
  copies: 3
  cost: 1.0
  weight: 7.02
  values: [0.0, 34.0]
  probs: [0.8997, 0.1003]
- name: b#1
  cost: 1.0
  weight: 5.52
  values: [0.0, 2170.0]
  probs: [0.99876, 0.00124]
- name: c#1
  cost: 1.0
  weight: 3.906
  values: [1.258, 1762000.0]
  probs: [0.99998997, 1.003e-05]
