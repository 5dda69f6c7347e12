# Join items at random points by the shortest tree.
name: spanning_tree
points: null  # Coordinates. A generator or a file supplies these, or the distances.
distances: null  # A symmetric matrix.
