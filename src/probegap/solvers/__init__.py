"""The ways to choose probes. None of them knows a problem by name.

Importing a solver's module registers it.
"""

from probegap.solvers import adaptive, bounds, paper, sets  # noqa: F401
from probegap.solvers.as_independent import assuming_independence
from probegap.solvers.ladder import AS_INDEPENDENT
from probegap.solvers.registry import SOLVERS, Solver

__all__ = ["SOLVERS", "Solver", "solver_named"]


def solver_named(name: object) -> Solver:
    """A registered solver, `rounds_N` or `greedy_rounds_N` for any N, or `NAME_as_independent`."""
    if str(name).endswith(AS_INDEPENDENT) and name not in SOLVERS.entries:
        return assuming_independence(solver_named(str(name).removesuffix(AS_INDEPENDENT)))
    if str(name) in SOLVERS.entries and not str(name).startswith("rounds_"):
        return SOLVERS[name]
    in_rounds = adaptive.optimal.numbered_rounds(str(name))
    return in_rounds or adaptive.lookahead.numbered_rounds(str(name)) or SOLVERS[name]
