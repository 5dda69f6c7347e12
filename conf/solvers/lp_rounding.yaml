# Probe the outliers of the paper's linear program. This may spend 3 to 5 budgets.
names: [lp_rounding]
