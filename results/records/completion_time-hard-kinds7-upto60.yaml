format: 1
problem: completion_time
items:
- name: a#1
  cost: 1.0
  weight: 7.3
  values: [0.0, 59.5]
  probs: [0.9484, 0.0516]
- name: b#1
  cost: 1.0
  weight: 6.3
  values: [0.0, 2464.0]
  probs: [0.99895, 0.00105]
- name: c#1
  cost: 1.0
  weight: 3.0
  values: [1.2]
  probs: [1.0]
- name: d#1
  cost: 1.0
  weight: 3.05
  values: [1.276]
  probs: [1.0]
- name: e#1
  cost: 1.0
  weight: 3.2
  values: [1.35, 2682.0]
  probs: [0.99078, 0.00922]
- name: f#1
  cost: 1.0
  weight: 8.0
  values: [0.0, 65.5]
  probs: [0.8716, 0.1284]
- name: g#1
  cost: 1.0
  weight: 2.82
  values: [1.17]
  probs: [1.0]
