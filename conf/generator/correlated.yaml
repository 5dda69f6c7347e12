# The items of another family, as scenarios in which they tend to be high or low together.
name: correlated
n: 8  # The number of items.
correlation: 0.5  # From 0, which is independent, to 1, where all items move as one.
base: heavy_tailed  # Or uniform, bernoulli, rare_events or clustered.
rows: null  # Sample this many scenarios. By default all are listed, if they are at most 20,000.
costs: unit  # Or random, for probes that cost 1, 1.5 or 2.
