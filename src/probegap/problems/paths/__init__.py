"""Choosing a route through a graph."""

from probegap.problems.paths import shortest_path  # noqa: F401
