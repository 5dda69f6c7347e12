# For the joint knapsack_sizes: place the items in a fixed order, with no probes.
names: [dgv]
