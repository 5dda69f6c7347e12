format: 2
problem: covering
items:
- name: Q1
  cost: 1.0
  covers: [3]
- name: Q2
  cost: 1.0
  covers: [0, 6]
- name: Q3
  cost: 1.0
  covers: [1, 2, 3, 7]
- name: Q4
  cost: 1.0
  covers: [0, 2, 3, 4]
- name: Q5
  cost: 1.0
  covers: [2, 4, 6]
- name: Q6
  cost: 1.0
  covers: [0, 2, 6]
- name: Q7
  cost: 1.0
  covers: [1, 4, 7]
- name: Q8
  cost: 1.0
  covers: [3, 4, 5]
- name: U
  cost: 1.0
  covers: [0, 1, 2, 3, 4, 5, 6, 7]
scenarios:
- [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 64.0]
- [16384.0, 16384.0, 16384.0, 16384.0, 16384.0, 16384.0, 16384.0, 16384.0, 64.0]
chances: [0.99609375, 0.00390625]
