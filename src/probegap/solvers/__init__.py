"""The ways to choose probes. Importing a solver's module registers it."""

from probegap.solvers import adaptive, bounds, greedy, rounding, sets  # noqa: F401
from probegap.solvers.base import SOLVERS, Solver, solver_named

__all__ = ["SOLVERS", "Solver", "solver_named"]
