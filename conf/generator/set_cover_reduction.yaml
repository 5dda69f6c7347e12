# For covering. This is the paper's Theorem A.1, with n random sets and the set of everything.
name: set_cover_reduction
n: 8  # The number of items.
