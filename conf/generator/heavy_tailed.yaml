# Each item follows a heavy-tailed law, cut into ever rarer outcomes.
name: heavy_tailed
n: 8  # The number of items.
tail: 1.5  # Lower is heavier. It is the Pareto index, or 1/sigma of the lognormal.
family: pareto  # Or lognormal.
outcomes: 3  # How many for each item.
costs: unit  # Or random, for probes that cost 1, 1.5 or 2.
locations: null  # On a metric, the number of points. By default n, kept between 8 and 50.
