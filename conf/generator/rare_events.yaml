# The items have similar means, and each one's comes from one outcome of chance down to 0.001.
name: rare_events
n: 8  # The number of items.
costs: unit  # Or random, for probes that cost 1, 1.5 or 2.
locations: null  # On a metric, the number of points. By default n, kept between 8 and 50.
