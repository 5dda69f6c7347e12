format: 1
problem: completion_time
items:
- name: i1
  cost: 1.5
  weight: 1.5
  values: [0.52, 4050.0]
  probs: [0.99803, 0.00197]
- name: i2
  cost: 0.1
  weight: 2.97
  values: [1.0, 16.76]
  probs: [0.745, 0.255]
- name: i3
  cost: 1.0
  weight: 4.01
  values: [0.0, 1200.0]
  probs: [0.998866, 0.001134]
