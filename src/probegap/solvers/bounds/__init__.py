"""Values that no policy can beat."""

from probegap.solvers.bounds import hard, proven, sampled  # noqa: F401
