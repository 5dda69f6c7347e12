"""`measure`: one instance, any budgets and solvers, one table."""

from collections.abc import Iterable

import pandas as pd

from probegap.model.instance import Instance
from probegap.solvers.case import Shared
from probegap.study.rows import labels_of, problem_for, run_row
from probegap.study.settings import TIME_LIMIT, TRIALS, Settings, read_budgets
from probegap.study.table import Measured, to_table


def measure(
    instance: Instance,
    budget: float | Iterable[float],
    solvers: Iterable[str] | None = None,
    seed: int = 0,
    evaluation: str = "auto",
    trials: int = TRIALS,
    *,
    precision: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | str | None = None,
) -> pd.DataFrame:
    """One row for each budget and solver. `time_limit` is in seconds and `memory_limit` in GiB."""
    settings = Settings.checked(
        solvers, seed, evaluation, trials, precision, time_limit, memory_limit
    )
    shared = Shared(problem_for(instance))
    rows = [
        run_row(shared, each, name, settings)
        for each in read_budgets(budget)
        for name in settings.solvers_for(shared.problem)
    ]
    return to_table([Measured(labels_of(shared.problem, settings), rows)])
