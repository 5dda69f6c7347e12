problem: knapsack
capacity: 5
selection: probed
fractional: true
items:
- {name: a, size: 2, values: [0, 9], probs: [0.5, 0.5]}
- {name: b, size: 4, values: [1, 20], probs: [0.8, 0.2], cost: 1.5}
- {name: c, size: 3, values: [4], probs: [1]}
