# Pack items of known profit and random size. With selection any, probing and placing interleave.
name: knapsack_sizes
capacity: null  # A generator picks one, and an instance file has its own.
selection: any  # Or probed, which keeps unprobed items out of the solution.
fractional: false  # Whether part of an item may be packed.
