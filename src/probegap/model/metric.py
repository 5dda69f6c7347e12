"""Distances between points, from coordinates or from a matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from probegap.model import keys, sphere
from probegap.model.arrays import Floats
from probegap.model.errors import InputError

TRIANGLE_TOLERANCE = 1e-9
LARGEST_CHECKED = 1_000


def read_points(value: Any, what: str) -> list[list[float]]:
    def read_point(point: Any, what: str) -> list[float]:
        listed = point if isinstance(point, list | tuple | np.ndarray) else [point]
        return keys.list_of(keys.finite)(listed, what)

    points = keys.list_of(read_point)(value, what)
    if not points or not points[0] or any(len(point) != len(points[0]) for point in points):
        raise InputError(f"{what} must be a list of points with the same number of coordinates")
    return points


def read_distances(value: Any, what: str) -> list[list[float]]:
    rows = keys.list_of(keys.list_of(keys.non_negative))(value, what)
    if not rows or any(len(row) != len(rows) for row in rows):
        raise InputError(f"{what} must be a square matrix")
    matrix = np.array(rows)
    if matrix.diagonal().any():
        point = np.flatnonzero(matrix.diagonal())[0]
        raise InputError(f"{what} must be 0 from a point to itself, but not at point {point}")
    uneven = np.argwhere(~np.isclose(matrix, matrix.T, rtol=1e-12, atol=0))
    if len(uneven):
        a, b = uneven[0]
        raise InputError(
            f"{what} must be symmetric, but [{a}][{b}] is {matrix[a, b]:g} "
            f"and [{b}][{a}] is {matrix[b, a]:g}"
        )
    return rows


def point_count(settings: Mapping[str, Any]) -> int:
    if ("points" in settings) == ("distances" in settings):
        raise InputError("give the metric as either points or distances")
    return len(settings.get("points") or settings["distances"])


def distance_matrix(settings: Mapping[str, Any], on_sphere: bool = False) -> Floats:
    if "distances" in settings:
        return np.array(settings["distances"], dtype=float)
    points = np.array(settings["points"], dtype=float)
    if on_sphere:
        return sphere.distances(points, points)
    squares = np.zeros((len(points), len(points)))
    for coordinates in points.T:
        squares += np.subtract.outer(coordinates, coordinates) ** 2
    return np.sqrt(squares, out=squares)


def shortest_paths(distances: Floats) -> Floats:
    closed = distances.copy()
    for via in range(len(closed)):
        np.minimum(closed, closed[:, via, None] + closed[via], out=closed)
    return closed


def triangle_notice(settings: Mapping[str, Any]) -> str:
    """Empty for a true metric, and otherwise what the user should know."""
    if "distances" not in settings:
        return ""
    matrix = distance_matrix(settings)
    if len(matrix) > LARGEST_CHECKED:
        return "The distances are too many to check for the triangle inequality."
    broken = np.argwhere(matrix > shortest_paths(matrix) * (1 + TRIANGLE_TOLERANCE))
    if not len(broken):
        return ""
    return (
        f"The distances break the triangle inequality (between points {broken[0][0]} and "
        f"{broken[0][1]}, for one). They are used unchanged; the paper's guarantees do not apply."
    )
