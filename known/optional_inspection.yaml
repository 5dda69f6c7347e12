# A box may be taken unopened. This is N = 100 of a family whose gap tends to 5/4. Run at price=1.
problem: max_element
items:
- {name: A, cost: 0, values: [0, 1], probs: [0.5, 0.5]}
- {name: B, cost: 0.495, values: [0, 100], probs: [0.99, 0.01]}
