# The car is sound, or with chance 0.2 a lemon. An inspection tells which. Run at price=1.
format: 3
problem: max_element
items:
- {name: buy, hidden: true}
- {name: buy with a guarantee, hidden: true}
- {name: walk away, hidden: true}
- {name: is a lemon, signal: true, cost: 25}
scenarios:
- [60, 20, 0, 0]
- [-100, 40, 0, 1]
chances: [0.8, 0.2]
