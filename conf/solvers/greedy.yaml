# Grow a set by the best expected gain per cost.
names: [greedy]
