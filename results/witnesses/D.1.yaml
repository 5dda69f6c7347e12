format: 1
problem: spanning_tree
points:
- [2.43, 0.0]
- [3.02, 0.0]
- [-3.12, 0.0]
- [-4.15, 0.0]
- [9.84, 0.0]
- [42.85, 0.0]
- [83.9, 0.0]
- [398.5, 0.0]
- [-989.72, 0.0]
items:
- name: i1
  cost: 1.0
  values: [3, 7]
  probs: [0.837, 0.163]
- name: i2
  cost: 1.0
  values: [3, 6]
  probs: [0.994, 0.006]
- name: i3
  cost: 1.0
  values: [4, 5]
  probs: [0.95, 0.05]
- name: i4
  cost: 1.0
  values: [3, 4]
  probs: [0.998, 0.002]
- name: i5
  cost: 1.0
  values: [6, 7]
  probs: [0.816, 0.184]
- name: i6
  cost: 1.0
  values: [5, 6]
  probs: [0.948, 0.052]
- name: i7
  cost: 1.0
  values: [2, 5]
  probs: [0.45, 0.55]
- name: i8
  cost: 1.0
  values: [3, 4]
  probs: [0.703, 0.297]
- name: i9
  cost: 1.0
  values: [0, 2]
  probs: [0.962, 0.038]
