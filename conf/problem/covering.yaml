# Cover all elements fractionally with sets of random weight, for the least total weight.
name: covering
