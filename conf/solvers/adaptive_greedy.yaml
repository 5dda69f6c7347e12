# Probe one item at a time, by the best expected gain per cost.
names: [adaptive_greedy]
