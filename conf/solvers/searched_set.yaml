# The best set that greedy growth and local search find, at any size.
names: [searched_set]
