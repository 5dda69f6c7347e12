format: 1
problem: completion_time
items:
- name: i1
  cost: 2.0
  weight: 2.67
  values: [0.0, 261.6]
  probs: [0.968, 0.032]
- name: i2
  cost: 1.5
  weight: 2.1
  values: [4.0, 31.5]
  probs: [0.738, 0.262]
- name: i3
  cost: 2.0
  weight: 2.49
  values: [0.0, 919.8]
  probs: [0.994, 0.006]
- name: i4
  cost: 1.5
  weight: 1.14
  values: [0.0, 17.3]
  probs: [0.565, 0.435]
- name: i5
  cost: 2.0
  weight: 2.71
  values: [0.0, 218.2]
  probs: [0.957, 0.043]
- name: i6
  cost: 1.5
  weight: 1.53
  values: [0.0, 662.3]
  probs: [0.983, 0.017]
- name: i7
  cost: 2.0
  weight: 2.44
  values: [1.0, 935.1]
  probs: [0.992, 0.008]
- name: i8
  cost: 2.0
  weight: 2.8
  values: [0.0, 2903.4]
  probs: [0.997, 0.003]
- name: i9
  cost: 1.0
  weight: 1.72
  values: [0.0, 949.5]
  probs: [0.99, 0.01]
- name: i10
  cost: 2.0
  weight: 1.39
  values: [0.0, 121.5]
  probs: [0.947, 0.053]
