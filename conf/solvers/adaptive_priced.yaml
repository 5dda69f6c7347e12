# A good adaptive policy at any size, which probes while the gain beats a price.
names: [adaptive_priced]
