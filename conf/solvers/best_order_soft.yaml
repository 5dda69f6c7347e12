# The best fixed order of probes under a soft budget: what stopping alone gains.
names: [best_order_soft]
