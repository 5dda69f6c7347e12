# Pick the smallest item. An unprobed one counts by its mean.
name: min_element
