format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 88.0
  values: [0.826, 24.7]
  probs: [0.8434, 0.1566]
- name: i2
  cost: 1.0
  weight: 24.6
  values: [0.8, 675.0]
  probs: [0.99094, 0.00906]
- name: i3
  cost: 1.0
  weight: 140.0
  values: [0.0, 9.27]
  probs: [0.8588, 0.1412]
