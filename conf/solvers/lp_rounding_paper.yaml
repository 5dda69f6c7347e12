# The set of lp_rounding, followed by the paper's own second stage.
names: [lp_rounding_paper]
