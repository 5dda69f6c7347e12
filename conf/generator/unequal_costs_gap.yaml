# For k_median. Two items of slightly different cost have a soft gap of scale + 1 at budget 2.
name: unequal_costs_gap
scale: ???
