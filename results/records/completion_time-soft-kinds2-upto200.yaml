format: 1
problem: completion_time
items:
- name: a#1
  cost: 1.0
  weight: 67.67
  values: [0.0, 13.734]
  probs: [0.8064, 0.1936]
- name: b#1
  cost: 1.0
  weight: 29.99
  values: [1.179, 2243.0]
  probs: [0.9978105, 0.0021895]
