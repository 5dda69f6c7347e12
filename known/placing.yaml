# Seeing the first item's size tells which item to place next. Run at budget=0.
problem: knapsack_sizes
capacity: 1
items:
- {name: first, profit: 1, values: [0.2, 0.6], probs: [0.5, 0.5]}
- {name: sure, profit: 1, values: [0.8], probs: [1]}
- {name: risky, profit: 1, values: [0.4, 0.9], probs: [0.5, 0.5]}
