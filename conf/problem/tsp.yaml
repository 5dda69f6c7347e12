# Visit items at random points by the shortest tour.
name: tsp
points: null  # Coordinates. A generator or a file supplies these, or the distances.
distances: null  # A symmetric matrix.
