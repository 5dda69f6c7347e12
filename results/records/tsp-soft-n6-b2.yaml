format: 1
problem: tsp
distances:
- [0.0, 1000.0, 138.0]
- [1000.0, 0.0, 862.0]
- [138.0, 862.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.506, 0.494]
- name: i2
  cost: 1.0
  values: [1, 2]
  probs: [0.413, 0.587]
- name: i3
  cost: 1.0
  values: [0, 1]
  probs: [0.506, 0.494]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.506, 0.494]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.506, 0.494]
- name: i6
  cost: 1.0
  values: [0, 1]
  probs: [0.506, 0.494]
