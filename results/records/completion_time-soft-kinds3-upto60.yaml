format: 1
problem: completion_time
items:
- name: a#1
  cost: 1.0
  weight: 67.3
  values: [0.0, 12.1]
  probs: [0.805, 0.195]
- name: b#1
  cost: 1.0
  weight: 31.0
  values: [1.09, 4050.0]
  probs: [0.99889, 0.00111]
