# Open k centres for items at random points, for the least total distance to them.
name: k_median
k: null  # A generator picks a number, and an instance file has its own.
centers: sites  # Or any, which also lets items be centres.
sites: null  # The points at which a centre may open. By default all of them.
points: null  # Coordinates. A generator or a file supplies these, or the distances.
distances: null  # A symmetric matrix.
