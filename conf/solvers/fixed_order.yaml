# For the joint knapsack_sizes: the best fixed order of placing, with no probes.
names: [fixed_order]
