# For max_element. Each item is n with chance 1/n, so probing gains a factor of order n.
name: probing_gain
n: 8  # The number of items.
