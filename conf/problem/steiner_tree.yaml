# Join items at random points by the shortest tree, which may also branch at sites.
name: steiner_tree
sites: null  # The points at which it may branch. By default all of them.
points: null  # Coordinates. A generator or a file supplies these, or the distances.
distances: null  # A symmetric matrix.
