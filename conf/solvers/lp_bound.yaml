# The value of the paper's linear program, which bounds adaptive_soft.
names: [lp_bound]
