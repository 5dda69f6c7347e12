# Pick the largest item. An unprobed one counts by its mean.
name: max_element
selection: any  # Or probed, which keeps unprobed items out of the solution.
