"""The ways to choose probes. None of them knows a problem by name.

Importing a solver's module registers it.
"""

from probegap.solvers import (  # noqa: F401
    adaptive,
    adaptive_greedy,
    adaptive_priced,
    bounds,
    greedy,
    matched_greedy,
    rounding,
    sampled_bound,
    searched_set,
    sets,
)
from probegap.solvers.registry import SOLVERS, Solver

__all__ = ["SOLVERS", "Solver", "solver_named"]


def solver_named(name: object) -> Solver:
    """A registered solver, or `rounds_N` for any number of rounds."""
    return adaptive.numbered_rounds(str(name)) or SOLVERS[name]
