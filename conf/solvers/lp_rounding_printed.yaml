# The set of lp_rounding, and then the solution that the printed algorithm returns.
names: [lp_rounding_printed]
