# Probe nothing.
names: [none]
