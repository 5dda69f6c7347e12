# For k_median. This is the paper's Theorem 4.5, whose budget is 2 * copies * (r + 1).
name: k_median_lower_bound
r: ???  # There are r + 1 cheap items.
t: ???  # There are t pairs of dear items.
copies: 1
form: repaired  # Or printed. docs/theorem-4.5.md explains the difference.
