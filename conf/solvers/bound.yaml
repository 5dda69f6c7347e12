# The tightest proven bound on adaptive_soft, at any size.
names: [bound]
