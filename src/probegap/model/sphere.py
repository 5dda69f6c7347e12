"""Places on the Earth, as rows of a longitude, a latitude and perhaps a height in metres."""

from collections.abc import Callable

import numpy as np

from probegap.model.arrays import Floats

RADIUS = 6_371_000.0  # In metres. No distance on the real Earth differs by over 0.6%.


def in_space(places: Floats) -> Floats:
    """Metres from the Earth's centre along three axes. A height stays as a fourth."""
    east, north = np.radians(places[:, :2]).T
    axes = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return np.column_stack([RADIUS * np.array(axes).T, places[:, 2:]])


def in_degrees(points: Floats) -> Floats:
    """The places straight above these points in space."""
    x, y, z = points[:, :3].T
    angles = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return np.column_stack([angles.T, points[:, 3:]])


def distances(first: Floats, second: Floats) -> Floats:
    """Along great circles. A difference in height counts at a right angle to that."""
    ours, theirs = in_space(first).T, in_space(second).T
    squares = np.zeros((len(first), len(second)))
    for axis in range(3):
        squares += np.subtract.outer(ours[axis], theirs[axis]) ** 2
    arcs = 2 * RADIUS * np.arcsin(np.minimum(np.sqrt(squares, out=squares) / (2 * RADIUS), 1))
    return arcs if len(ours) == 3 else np.hypot(arcs, np.subtract.outer(ours[3], theirs[3]))


def flat_map(around: Floats) -> Callable[[Floats], Floats]:
    """A projection to metres east and north of these places' middle, for drawing."""
    middle = in_degrees(in_space(around).mean(axis=0, keepdims=True))[0, :2]
    scale = np.radians(RADIUS) * np.array([np.cos(np.radians(middle[1])), 1])
    return lambda places: ((places[:, :2] - middle + 180) % 360 - 180) * scale
