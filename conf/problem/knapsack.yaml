# Pack items of known size and random profit, for the most profit.
name: knapsack
capacity: null  # A generator picks one, and an instance file has its own.
selection: any  # Or probed, which keeps unprobed items out of the solution.
fractional: false  # Whether part of an item may be packed.
