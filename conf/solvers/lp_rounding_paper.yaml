# The set of lp_rounding, and then the solution that the paper's proof builds.
names: [lp_rounding_paper]
