"""`compare`: two solvers of a table, case by case."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from probegap.evaluate.estimate import gap
from probegap.measuring.noise import Noise, Reading, mean_with_interval, noise_of
from probegap.measuring.table import RESULTS, records
from probegap.model.errors import InputError, shown, unknown

COLUMNS = ("cases", "ratio", "low", "high", "wins", "losses", "ties")
SAME = 1e-9  # Exact values that differ by less, relatively, are a tie.
UNNAMED = "instance"  # What an instance is called if it was given no name.
_NEEDED = ("instance", "solver", "value", "sense")
_OF_A_ROW = [
    "problem", "instance", "seed", "sense", "value", "ci_low", "ci_high", "probes", "batch_errors",
]  # fmt: skip


def compare(
    table: pd.DataFrame, first: str, second: str, by: str | Iterable[str] | None = "problem"
) -> pd.DataFrame:
    """For each group of cases, how `first` does against `second` where both have a value.

    `ratio` is a geometric mean, and is above 1 where `first` is better. `low` to `high` is its 95%
    interval, in which an instance counts once. A sampled case is a win or a loss only if the paired
    interval of the two rows says so.
    """
    groups = list(dict.fromkeys([by] if isinstance(by, str) else by or ()))
    _check(table, (first, second), groups)
    pairs = paired_rows(table, first, second, groups)
    by_group = pairs.groupby(groups, dropna=False, sort=False) if groups else [((), pairs)]
    rows = [(*labels, *_summary(own)) for labels, own in by_group if len(own)]
    return pd.DataFrame(rows, columns=[*groups, *COLUMNS])


def _check(table: Any, solvers: tuple[str, str], groups: list[str]) -> None:
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"compare needs a table of results, not a {type(table).__name__}")
    for name in (name for name in _NEEDED if name not in table.columns):
        raise InputError(f"not a results table: it has no column {name!r}")
    for name in (name for name in solvers if not (table.solver == name).any()):
        raise unknown("solver in this table:", name, table.solver.unique())
    for name in groups:
        if name not in table.columns:
            raise unknown("column", name, table.columns)
        if name == "solver" or (name in RESULTS and name not in ("sense", "value_unit")):
            raise InputError(f"by must describe a case, but {shown(name)} belongs to one row")


def paired_rows(
    table: pd.DataFrame, first: str, second: str, also_by: Iterable[str] = ()
) -> pd.DataFrame:
    """The rows of `first` that have a partner. Each has both rows as `_own` and `_other`.

    A case is named by the columns that come before `value`. Where tables were joined and a name
    comes up again, the repeats are paired in their order.
    """
    leading = [name for name in table.columns[: list(table).index("value")] if name not in RESULTS]
    named = [name for name in ("problem", "instance", "budget", "seed") if name in table]
    keys = [key for key in dict.fromkeys([*leading, *named, *also_by]) if key != "solver"]

    def rows_of(solver: str, column: str) -> pd.DataFrame:
        rows = table[table.solver == solver].reset_index(drop=True)
        whole = pd.Series(list(records(rows.reindex(columns=_OF_A_ROW))), dtype=object)
        rows = rows.assign(_repeat=rows.groupby(keys, dropna=False).cumcount(), **{column: whole})
        return rows[rows.value.notna() & (rows.status == "ok" if "status" in rows else True)]

    keys_and_other = [*keys, "_repeat", "_other"]
    return rows_of(first, "_own").merge(rows_of(second, "_other")[keys_and_other])


def _summary(pairs: pd.DataFrame) -> tuple[Any, ...]:
    both = list(zip(pairs["_own"], pairs["_other"], strict=True))
    verdicts = [_verdict(*pair) for pair in both]
    counts = (verdicts.count(verdict) for verdict in (1, -1, 0))
    readings = [
        _log_ratio(*pair, repeat) for pair, repeat in zip(both, pairs["_repeat"], strict=True)
    ]
    if not math.isfinite(total := sum(reading.value for reading in readings)):
        unbounded = (math.nan,) * 3 if math.isnan(total) else (math.exp(total), 0.0, math.inf)
        return len(both), *unbounded, *counts
    with np.errstate(over="ignore"):
        return len(both), *np.exp(mean_with_interval(readings)), *counts


def sign_of(row: Any) -> float:
    return 1.0 if row.sense == "max" else -1.0


def _difference(own: Any, other: Any) -> list[tuple[float, Any]]:
    """The rows whose errors enter the lead of `own`. One set ties with itself in any sample."""
    is_same = isinstance(own.probes, str) and (own.probes, own.value) == (other.probes, other.value)
    return [] if is_same else [(sign_of(own), own), (-sign_of(own), other)]


def _verdict(own: Any, other: Any) -> int:
    lead = sign_of(own) * (own.value - other.value)
    below, above = noise_of(_difference(own, other)).margins
    rounding = SAME * max(abs(own.value), abs(other.value))
    return int(lead - below > rounding) - int(lead + above < -rounding)


def _log_ratio(own: Any, other: Any, repeat: int) -> Reading:
    """NaN where a value is negative, since a ratio then means nothing."""
    seed = None if pd.isna(own.seed) else own.seed
    instance = str(own.problem), own.instance, repeat, seed if own.instance == UNNAMED else None
    if min(own.value, other.value) < 0:
        return Reading(math.nan, Noise(), instance, seed)
    ratio, terms = gap(other.value, own.value, own.sense), _difference(own, other)
    noise = noise_of(terms, of_logs=True) if own.value and other.value else Noise()
    return Reading(math.log(ratio) if ratio else -math.inf, noise, instance, seed)
