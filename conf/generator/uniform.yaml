# Each item has equally likely values from 1 to 100, or equally likely points in a square.
name: uniform
n: 8  # The number of items.
outcomes: 3  # How many for each item.
costs: unit  # Or random, for probes that cost 1, 1.5 or 2.
locations: null  # On a metric, the number of points. By default n, kept between 8 and 50.
