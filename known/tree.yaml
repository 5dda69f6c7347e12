# Three branches, each of two edges and then a choice of two. A length is a reward with its sign
# turned, so the shortest path has the best sum. Run at price=1.
format: 3
problem: shortest_path
origin: root
destination: goal
directed: true
items:
- {name: a1, start: root, end: a1, values: [-4, -2, 2, 4], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: a2, start: a1, end: a2, values: [-8, -4, 4, 8], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: a3, copies: 2, start: a2, end: goal, values: [-48, -24, 24, 48], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: b1, start: root, end: b1, values: [-4, -2, 2, 4], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: b2, start: b1, end: b2, values: [-8, -4, 4, 8], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: b3, copies: 2, start: b2, end: goal, values: [-48, -24, 24, 48], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: c1, start: root, end: c1, values: [-4, -2, 2, 4], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: c2, start: c1, end: c2, values: [-8, -4, 4, 8], probs: [0.25, 0.25, 0.25, 0.25]}
- {name: c3, copies: 2, start: c2, end: goal, values: [-48, -24, 24, 48], probs: [0.25, 0.25, 0.25, 0.25]}
