format: 1
problem: covering
items:
- name: Q1
  cost: 1.0
  covers: [3]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q2
  cost: 1.0
  covers: [0, 6]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q3
  cost: 1.0
  covers: [1, 2, 3, 7]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q4
  cost: 1.0
  covers: [0, 2, 3, 4]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q5
  cost: 1.0
  covers: [2, 4, 6]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q6
  cost: 1.0
  covers: [0, 2, 6]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q7
  cost: 1.0
  covers: [1, 4, 7]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: Q8
  cost: 1.0
  covers: [3, 4, 5]
  values: [0.0, 16384.0]
  probs: [0.99609375, 0.00390625]
- name: U
  cost: 1.0
  covers: [0, 1, 2, 3, 4, 5, 6, 7]
  values: [64.0]
  probs: [1.0]
