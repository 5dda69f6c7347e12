format: 2
problem: makespan
machines: 2
items:
- name: a#1
  cost: 1.0
  values: [4.75, 14.453]
  probs: [0.8239, 0.1761]
- name: b
  copies: 2
  cost: 1.0
  values: [2.477, 7.227]
  probs: [0.5214, 0.4786]
