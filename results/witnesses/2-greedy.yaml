format: 1
problem: knapsack
capacity: 7.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  size: 3.0
  values: [0.0, 1661.4]
  probs: [0.996, 0.004]
- name: i2
  cost: 1.0
  size: 2.0
  values: [0.0, 298.4]
  probs: [0.96, 0.04]
- name: i3
  cost: 1.0
  size: 7.0
  values: [0.0, 66.8]
  probs: [0.78, 0.22]
- name: i4
  cost: 1.0
  size: 4.0
  values: [0.0, 30.2]
  probs: [0.517, 0.483]
