# Each item is 0, or with some chance a value from 1 to 100.
# On a metric it is at its home point, or with that chance at another.
name: bernoulli
n: 8  # The number of items.
p: null  # That chance, for every item. By default each draws its own, from 0.05 to 0.6.
costs: unit  # Or random, for probes that cost 1, 1.5 or 2.
locations: null  # On a metric, the number of points. By default n, kept between 8 and 50.
