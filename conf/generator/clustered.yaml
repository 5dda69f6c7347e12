# For the metric problems. The points lie in clusters, and each item is mostly at one point.
name: clustered
n: 8  # The number of items.
clusters: 3
spread: 6.0  # The standard deviation of a cluster, in a square of side 100.
outcomes: 2  # How many points each item can be at.
costs: unit  # Or random, for probes that cost 1, 1.5 or 2.
locations: null  # On a metric, the number of points. By default n, kept between 8 and 50.
