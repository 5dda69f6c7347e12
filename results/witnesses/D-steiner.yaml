format: 1
problem: steiner_tree
points:
- [-1.4, 0.0]
- [4.76, 0.0]
- [15.84, 0.0]
- [31.19, 0.0]
- [-114.91, 0.0]
- [351.03, 0.0]
- [507.05, 0.0]
- [-739.76, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.906, 0.094]
- name: i2
  cost: 1.0
  values: [3, 7]
  probs: [0.331, 0.669]
- name: i3
  cost: 1.0
  values: [2, 7]
  probs: [0.993, 0.007]
- name: i4
  cost: 1.0
  values: [3, 7]
  probs: [0.994, 0.006]
- name: i5
  cost: 1.0
  values: [2, 3]
  probs: [0.993, 0.007]
- name: i6
  cost: 1.0
  values: [6, 7]
  probs: [0.731, 0.269]
