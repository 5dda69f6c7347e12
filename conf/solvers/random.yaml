# Go through a seeded shuffle, and take each probe that fits.
names: [random]
