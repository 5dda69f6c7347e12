format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 18.5
  values: [0.0, 42.0]
  probs: [0.7974, 0.2026]
- name: i2
  cost: 1.0
  weight: 8.33
  values: [3.83, 4050.0]
  probs: [0.99627, 0.00373]
- name: i3
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
