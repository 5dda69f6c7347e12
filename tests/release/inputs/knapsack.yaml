problem: knapsack
capacity: 10
items:
- {name: drill, size: 6, values: [0, 40], probs: [0.7, 0.3]}
- {name: survey, size: 4, values: [2, 14], probs: [0.5, 0.5]}
- {name: licence, size: 10, cost: 1.5, values: [5, 20, 90], probs: [0.6, 0.3, 0.1]}
- {name: lease, size: 5, values: [4, 18], probs: [0.4, 0.6]}
- {name: option, size: 3, cost: 0.5, values: [0, 30], probs: [0.85, 0.15]}
