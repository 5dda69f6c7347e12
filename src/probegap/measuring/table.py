"""Rows become the table: each is set against the optima, or against a bracket around them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow

from probegap.evaluate.estimate import gap, share
from probegap.measuring.rows import Row
from probegap.problems import PROBLEMS

LEADING = ("problem", "instance", "n", "budget", "solver", "seed")
GAPS = ("gap_hard", "gap_soft", "gap_hard_low", "gap_hard_high", "gap_soft_low", "gap_soft_high")
MEASURED = ("value", "ci_low", "ci_high", "method", "spend", "probes")
SHARES = ("share_hard", "share_soft")
OPTIONAL = ("value_unit", "batch_errors")  # A table has these only if some row does.
CLOSING = ("status", "detail", "seconds", "sense", *OPTIONAL)
RESULTS = (*MEASURED, *GAPS, *SHARES, *CLOSING)
COLUMNS = (*LEADING, *RESULTS)
_ROUNDING, _CLEAR_ERROR = 1e-9, 1e-7
CLEAR_HALF_WIDTHS = 3.0  # Of a 95% interval, and so about six standard errors.
_STRING = pd.StringDtype("pyarrow", na_value=np.nan)
_TEXT = {"problem", "instance", "solver", "method", "probes", "status", "detail", "sense"}


@dataclass(frozen=True)
class Measured:
    """One instance's rows. `labels` has problem, instance, n, seed, sense, and what was swept."""

    labels: Mapping[str, Any]
    rows: list[Row]


def to_table(measured: Iterable[Measured], swept: Iterable[str] = ()) -> pd.DataFrame:
    extra = [name for name in swept if name not in LEADING]
    columns: dict[str, list[Any]] = {n: [] for n in (*LEADING, *extra, *RESULTS)}
    for one in measured:
        by_terms = defaultdict(list)
        for row in one.rows:
            by_terms[row.terms].append(row)
        for terms, given in by_terms.items():
            rows = _with_beaten_bounds_failed(given, one.labels["problem"], one.labels["sense"])
            derived = _gaps(rows, one.labels["sense"]), _shares(rows, one.labels["sense"])
            for row, gaps, shares in zip(rows, *derived, strict=True):
                # A plug-in's own key named price is a label, and comes last to keep its column.
                fields = {**terms._asdict(), **one.labels, **vars(row), **gaps, **shares}
                for name, column in columns.items():
                    column.append(fields.get(name))
    for name in (name for name in OPTIONAL if not any(columns[name])):
        del columns[name]
    return pd.DataFrame(
        {name: _typed(name, column) for name, column in columns.items()}, copy=False
    )


def records(table: pd.DataFrame) -> Iterator[Any]:
    """The rows, with their cells as attributes. No stub can know the type of a cell."""
    return table.itertuples(index=False)


def _typed(name: str, column: list[Any]) -> Any:
    kinds = set(map(type, column)) - {type(None)}
    if name in _TEXT or not (kinds <= {int, float, np.float64} or kinds == {bool}):
        text = [None if entry is None else str(entry) for entry in column]
        return pd.arrays.ArrowStringArray(  # type: ignore[call-arg]
            pyarrow.array(text, pyarrow.large_string()), dtype=_STRING
        )
    if kinds in ({int}, {bool}) and None not in column:
        return np.array(column)
    return np.array(column, dtype=float)


def _far_end(row: Row, direction: float) -> float:
    """The value moved so far up or down that chance cannot explain any more."""
    end = row.ci_high if direction > 0 else row.ci_low
    return row.value + CLEAR_HALF_WIDTHS * (end - row.value)


def _with_beaten_bounds_failed(rows: list[Row], problem: str, sense: str) -> list[Row]:
    """A bound that a policy clearly beats is false, whatever the cause, so it loses its value."""
    sign = 1.0 if sense == "max" else -1.0
    done = [row for row in rows if row.status == "ok"]
    bounds = [row for row in done if row.is_bound]
    if not bounds and all(math.isnan(row.bracket) for row in rows):
        return rows
    policies = [row for row in done if _keeps(row, "soft")]

    def beating(end: float, is_proven: bool) -> Row | None:
        # A sample can miss a rare outcome, so it does not overturn a proof of our own.
        only_exact = is_proven and PROBLEMS.is_built_in(problem)
        for row in policies:
            counts = row.method == "exact" or (row.ci_low < row.ci_high and not only_exact)
            if counts and sign * (_far_end(row, -sign) - end) > _CLEAR_ERROR * abs(end):
                return row
        return None

    def judged(row: Row) -> Row:
        if not math.isnan(row.bracket) and beating(row.bracket, True):
            return replace(row, bracket=math.nan)
        if row in bounds and (policy := beating(_far_end(row, sign), row.ci_low == row.ci_high)):
            detail = (
                f"it came out as {row.value:.6g}, which is no bound: {policy.solver} keeps the "
                f"budget and gets {policy.value:.6g} ({row.detail})"
            )
            return Row(row.terms, row.solver, "failed", detail, seconds=row.seconds)
        return row

    return [judged(row) for row in rows]


def _gaps(rows: list[Row], sense: str) -> Iterator[dict[str, float]]:
    """A ratio means nothing once a price has made a value negative, so such a row has no gaps."""
    done = [row for row in rows if row.status == "ok"]
    ranges = {kind: _optimum_range(rows, done, kind, sense) for kind in ("hard", "soft")}
    optima = {kind: row for kind in ranges for row in _proving(done, f"{kind} optimum")}
    for row in rows:
        gaps = dict.fromkeys(GAPS, math.nan)
        lowest = max(row.ci_low, 0.0)
        worse, better = (lowest, row.ci_high) if sense == "max" else (row.ci_high, lowest)
        for kind, (least, most) in ranges.items() if row.status == "ok" and row.value >= 0 else ():
            if optimum := optima.get(kind):
                gaps[f"gap_{kind}"] = gap(row.value, optimum.value, sense)
            if math.isnan(most):
                continue
            low = gap(better, least, sense) if least >= 0 else 0.0
            high = gap(worse, most, sense)
            if (optimum is None or optimum.method == "bracket") and _keeps(row, kind):
                low, high = max(low, 1.0), 1.0 if row is optimum else max(high, 1.0)
            gaps[f"gap_{kind}_low"], gaps[f"gap_{kind}_high"] = min(low, high), high
        yield gaps


def _shares(rows: list[Row], sense: str) -> Iterator[dict[str, float]]:
    sign = 1.0 if sense == "max" else -1.0
    nothing = sign * next((row.value for row in rows if row.solver == "none"), math.nan)
    optima = [
        sign * next((row.value for row in _proving(rows, f"{kind} optimum")), math.nan)
        for kind in ("hard", "soft")
    ]
    for row in rows:
        yield dict(
            zip(SHARES, (share(sign * row.value, nothing, best) for best in optima), strict=True)
        )


def _keeps(row: Row, kind: str) -> bool:
    """Whether the row is a policy that the optimum of this kind could follow too."""
    return row.keeps in ("hard", kind)


def _proving(rows: list[Row], what: str) -> list[Row]:
    return [row for row in rows if row.proves == what]


def _worse_and_better(row: Row, sense: str) -> tuple[float, float]:
    return (row.ci_low, row.ci_high) if sense == "max" else (row.ci_high, row.ci_low)


def _optimum_range(rows: list[Row], done: list[Row], kind: str, sense: str) -> tuple[float, float]:
    """How bad and how good the optimum can be. NaN where nothing is known."""
    for optimum in _proving(done, f"{kind} optimum"):
        return _worse_and_better(optimum, sense)
    best, worst = (max, min) if sense == "max" else (min, max)
    bounds = [row.value for row in _proving(done, "bound")]
    bounds += [row.bracket for row in rows if not math.isnan(row.bracket)]
    if _proving(rows, "hard optimum"):
        bounds += [_worse_and_better(row, sense)[1] for row in _proving(done, "soft optimum")]
    bounds += _sampled_bounds(done, sense)
    return best(_reached(done, kind, sense), default=math.nan), worst(bounds, default=math.nan)


def _reached(done: list[Row], kind: str, sense: str) -> list[float]:
    """The cautious end of each policy that keeps this kind of budget."""
    policies = (row for row in done if _keeps(row, kind))
    return [row.ci_low if sense == "max" else row.ci_high for row in policies]


def _sampled_bounds(done: list[Row], sense: str) -> list[float]:
    """The cautious end of the sampled bound, unless something surer speaks against it."""
    if not (sampled := _proving(done, "sampled bound")):
        return []
    for optimum in _proving(done, "soft optimum"):
        return [_worse_and_better(optimum, sense)[1]]
    end = sampled[0].ci_high if sense == "max" else sampled[0].ci_low
    # If a policy beats it, a sample was unlucky. Closing the range would claim a known optimum.
    reached = (value for value in _reached(done, "soft", sense) if value >= 0)
    beaten = any(gap(value, end, sense) < 1 - _ROUNDING for value in reached)
    return [] if beaten else [end]
