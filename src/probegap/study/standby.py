"""Which solvers join a run where an optimum was skipped."""

from collections.abc import Iterable, Sequence

from probegap.solvers import solver_named
from probegap.study.rows import OPTIMA, Row


def called_in(rows: Iterable[Row], standby: Sequence[str]) -> list[tuple[float, str]]:
    """The budget and solver of each row that these rows call for, and do not hold already.

    Where only the hard optimum is skipped, the soft one bounds it. So only the policies that keep
    a hard budget have anything to add there.
    """
    rows = list(rows)
    skipped = {(r.budget, r.solver) for r in rows if r.status == "skipped" and r.solver in OPTIMA}
    if not skipped:
        return []
    present = {(row.budget, row.solver) for row in rows}
    return [
        (budget, name)
        for budget in dict.fromkeys(row.budget for row in rows)
        for name in standby
        if (budget, name) not in present
        and (
            (budget, "adaptive_soft") in skipped
            or ((budget, "adaptive_hard") in skipped and solver_named(name).spending == "hard")
        )
    ]
