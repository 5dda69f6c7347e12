format: 1
problem: k_median
k: 8
centers: any
sites: []
points:
- [0.0, 0.0]
- [2.0, 0.0]
- [3.0, 0.0]
- [4.0, 0.0]
- [5.0, 0.0]
- [6.0, 0.0]
- [200.0, 0.0]
- [200.0, 1.0]
- [200.0, -1.0]
- [300.0, 0.0]
- [300.0, 1.0]
- [300.0, -1.0]
items:
- name: X1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: X2
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: X3
  cost: 1.0
  values: [0, 3]
  probs: [0.5, 0.5]
- name: X4
  cost: 1.0
  values: [0, 4]
  probs: [0.5, 0.5]
- name: X5
  cost: 1.0
  values: [0, 5]
  probs: [0.5, 0.5]
- name: Y1
  cost: 5.0
  values: [6, 7]
  probs: [0.7071067811865476, 0.2928932188134524]
- name: Z1
  cost: 5.0
  values: [6, 8]
  probs: [0.7071067811865476, 0.2928932188134524]
- name: Y2
  cost: 5.0
  values: [9, 10]
  probs: [0.7071067811865476, 0.2928932188134524]
- name: Z2
  cost: 5.0
  values: [9, 11]
  probs: [0.7071067811865476, 0.2928932188134524]
