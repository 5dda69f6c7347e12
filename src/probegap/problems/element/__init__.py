"""Picking the largest or the smallest item."""

from probegap.problems.element import picking  # noqa: F401
