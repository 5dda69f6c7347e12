format: 1
problem: completion_time
items:
- name: i1
  cost: 1.5
  weight: 1.04
  values: [1.0, 15.2]
  probs: [0.329, 0.671]
- name: i2
  cost: 2.0
  weight: 2.92
  values: [0.0, 4342.5]
  probs: [0.997, 0.003]
- name: i3
  cost: 1.0
  weight: 1.23
  values: [0.0, 432.6]
  probs: [0.973, 0.027]
- name: i4
  cost: 1.5
  weight: 3.2
  values: [0.0, 128.3]
  probs: [0.886, 0.114]
- name: i5
  cost: 2.0
  weight: 1.98
  values: [0.0, 1067.0]
  probs: [0.993, 0.007]
- name: i6
  cost: 1.0
  weight: 1.0
  values: [0.0, 19.7]
  probs: [0.47, 0.53]
- name: i7
  cost: 1.5
  weight: 2.62
  values: [0.0, 1639.7]
  probs: [0.996, 0.004]
- name: i8
  cost: 1.0
  weight: 3.06
  values: [0.0, 44.0]
  probs: [0.808, 0.192]
