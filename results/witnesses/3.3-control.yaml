format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 1.16
  values: [20.3, 92.26]
  probs: [0.8848989558269489, 0.11510104417305109]
- name: i2
  cost: 1.0
  weight: 1.53
  values: [8.74, 24.05]
  probs: [0.7192899198800948, 0.28071008011990517]
- name: i3
  cost: 1.0
  weight: 3.98
  values: [10.8, 31.85]
  probs: [0.7539931304341115, 0.24600686956588844]
- name: i4
  cost: 1.0
  weight: 3.65
  values: [7.06, 22.3]
  probs: [0.7833428321872504, 0.21665716781274952]
- name: i5
  cost: 1.0
  weight: 3.92
  values: [17.56, 64.74]
  probs: [0.8354252655244674, 0.1645747344755326]
- name: i6
  cost: 1.0
  weight: 1.66
  values: [12.07, 39.94]
  probs: [0.8008215444675422, 0.19917845553245778]
- name: i7
  cost: 1.0
  weight: 3.57
  values: [20.3, 58.08]
  probs: [0.7394515186386796, 0.26054848136132036]
- name: i8
  cost: 1.0
  weight: 3.53
  values: [15.19, 69.8]
  probs: [0.8869651781114103, 0.11303482188858971]
- name: i9
  cost: 1.0
  weight: 1.18
  values: [7.97, 23.64]
  probs: [0.7564747380361071, 0.2435252619638929]
- name: i10
  cost: 1.0
  weight: 1.16
  values: [10.0, 44.64]
  probs: [0.8814109425348129, 0.11858905746518714]
