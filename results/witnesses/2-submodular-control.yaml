format: 1
problem: knapsack
capacity: 7.0
selection: any
fractional: true
items:
- name: i1
  cost: 1.0
  size: 4.0
  values: [4.0, 714.1]
  probs: [0.985, 0.015]
- name: i2
  cost: 1.0
  size: 2.0
  values: [0.0, 746.9]
  probs: [0.986, 0.014]
- name: i3
  cost: 1.0
  size: 5.0
  values: [0.0, 93.1]
  probs: [0.925, 0.075]
- name: i4
  cost: 1.0
  size: 7.0
  values: [1.0, 7878.3]
  probs: [0.999, 0.001]
- name: i5
  cost: 1.0
  size: 6.0
  values: [0.0, 22.4]
  probs: [0.586, 0.414]
