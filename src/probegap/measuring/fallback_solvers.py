"""Which solvers join a run where an optimum was skipped."""

from collections.abc import Iterable, Sequence

from probegap.measuring.rows import Row
from probegap.model.rules import Terms
from probegap.solvers import solver_named


def _optima_served_by(name: str) -> tuple[str, ...]:
    """Where only the hard optimum or the best set is skipped, the soft optimum bounds it.

    So of the other solvers, only the policies that keep a hard budget have anything to add there.
    """
    solver = solver_named(name)
    if solver.proves == "set bound":
        return ("best_set",)
    if solver.proves == "hard bound" or (solver.built_in and name == "adaptive_lookahead"):
        return ("adaptive_hard",)
    return ("adaptive_soft", *("adaptive_hard", "best_set") * (solver.spending == "hard"))


def fallbacks_for(rows: Iterable[Row], standby: Sequence[str]) -> list[tuple[Terms, str]]:
    """The terms and solver of each row that these rows call for, and do not hold already."""
    rows = list(rows)
    if not (skipped := {(row.terms, row.solver) for row in rows if row.status == "skipped"}):
        return []
    present = {(row.terms, row.solver) for row in rows}
    return [
        (terms, name)
        for terms in dict.fromkeys(row.terms for row in rows)
        for name in standby
        if (terms, name) not in present
        and any((terms, optimum) in skipped for optimum in _optima_served_by(name))
    ]
