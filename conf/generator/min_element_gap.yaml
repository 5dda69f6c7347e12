# For min_element. The items are fair coins, and the soft gap at budget 2 is 2^(n-3).
name: min_element_gap
n: 8  # The number of items.
