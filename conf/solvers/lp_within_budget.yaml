# The set of lp_rounding, at the largest budget for the program at which that set fits.
names: [lp_within_budget]
