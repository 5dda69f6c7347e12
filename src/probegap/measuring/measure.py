"""`measure`: one instance, any budgets and solvers, one table."""

from collections.abc import Iterable

import pandas as pd

from probegap.measuring.failures import logged_in_cache_folder
from probegap.measuring.fallback_solvers import fallbacks_for
from probegap.measuring.rows import Row, labels_of, problem_for, run_row
from probegap.measuring.settings import TIME_LIMIT, TRIALS, Settings, read_terms
from probegap.measuring.table import Measured, to_table
from probegap.model.instance import Instance
from probegap.model.rules import Terms
from probegap.runtime.progress import bar_if_watched
from probegap.solvers.cache import CaseCache


def measure(
    instance: Instance,
    budget: float | Iterable[float] | None = None,
    solvers: Iterable[str] | None = None,
    seed: int = 0,
    evaluation: str = "auto",
    trials: int = TRIALS,
    *,
    precision: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | str | None = None,
    debug: bool = False,
    price: float | Iterable[float] | None = None,
) -> pd.DataFrame:
    """One row for each budget, price and solver. `time_limit` is in seconds, `memory_limit` in GiB.

    With a `price` for each unit of probing cost, values are net of it and the budget is optional.
    Without `solvers`, the solvers that bracket an optimum join the usual ones where it is skipped.
    A solver that raises gets a `failed` row, which names a log. With `debug`, the error is raised.
    """
    settings = Settings.checked(
        solvers, seed, evaluation, trials, precision, time_limit, memory_limit, debug
    )
    cache = CaseCache(problem_for(instance))

    def rows_of(steps: list[tuple[Terms, str]]) -> list[Row]:
        with bar_if_watched(len(steps), "row", "Measuring") as bar:
            return [run_row(cache, *step, settings) for step in bar.counting(steps)]

    names = settings.solvers_for(cache.problem)
    rows = rows_of([(each, name) for each in read_terms(budget, price) for name in names])
    if joining := list(fallbacks_for(rows, settings.standby_for(cache.problem))):
        rows += rows_of(joining)
    rows = logged_in_cache_folder(rows, instance.name)
    return to_table(
        [Measured(labels_of(cache.problem, settings), rows)], ["price"] * (price is not None)
    )
