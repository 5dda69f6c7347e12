format: 2
problem: knapsack
capacity: 1.0
selection: probed
fractional: true
items:
- {name: needle#1, cost: 1.0, size: 1.0}
- {name: needle#2, cost: 1.0, size: 1.0}
- {name: needle#3, cost: 1.0, size: 1.0}
- {name: needle#4, cost: 1.0, size: 1.0}
- {name: needle#5, cost: 1.0, size: 1.0}
- {name: needle#6, cost: 1.0, size: 1.0}
- {name: needle#7, cost: 1.0, size: 1.0}
- {name: needle#8, cost: 1.0, size: 1.0}
- {name: needle#9, cost: 1.0, size: 1.0}
- {name: needle#10, cost: 1.0, size: 1.0}
scenarios:
- [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
- [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
chances: [0.9933333333333333, 0.00666666666666671]
