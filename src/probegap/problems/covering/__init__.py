"""The fractional set cover with random weights."""

from probegap.problems.covering import set_cover  # noqa: F401
