"""The rows of one case, set against the optima or against a bracket around them."""

import math
from collections.abc import Iterator
from dataclasses import replace

from probegap.evaluate.estimate import gap, share
from probegap.measuring.rows import Row
from probegap.problems import PROBLEMS

GAPS = ("gap_hard", "gap_soft", "gap_hard_low", "gap_hard_high", "gap_soft_low", "gap_soft_high")
SHARES = ("share_hard", "share_soft")
_ROUNDING, _CLEAR_ERROR = 1e-9, 1e-7
CLEAR_HALF_WIDTHS = 3.0  # Of a 95% interval, and so about six standard errors.
_BOUNDED = {"hard bound": "hard", "set bound": "set"}  # Any other bound is on the soft optimum.


def _far_end(row: Row, direction: float) -> float:
    """The value moved so far up or down that chance cannot explain any more."""
    end = row.ci_high if direction > 0 else row.ci_low
    return row.value + CLEAR_HALF_WIDTHS * (end - row.value)


def with_beaten_bounds_failed(rows: list[Row], problem: str, sense: str) -> list[Row]:
    """A bound that a policy clearly beats is false, whatever the cause, so it loses its value."""
    sign = 1.0 if sense == "max" else -1.0
    done = [row for row in rows if row.status == "ok"]
    bounds = [row for row in done if row.is_bound]
    if not bounds and all(math.isnan(row.bracket) for row in rows):
        return rows

    def beating(end: float, is_proven: bool, kind: str = "soft") -> Row | None:
        # A sample can miss a rare outcome, so it does not overturn a proof of our own.
        only_exact = is_proven and PROBLEMS.is_built_in(problem)
        for row in (row for row in done if _keeps(row, kind)):
            counts = row.method == "exact" or (row.ci_low < row.ci_high and not only_exact)
            if counts and sign * (_far_end(row, -sign) - end) > _CLEAR_ERROR * abs(end):
                return row
        return None

    def judged(row: Row) -> Row:
        if not math.isnan(row.bracket) and beating(row.bracket, True):
            return replace(row, bracket=math.nan)
        if row.status != "ok" or not row.is_bound:
            return row
        kind = _BOUNDED.get(row.proves, "soft")
        if policy := beating(_far_end(row, sign), row.ci_low == row.ci_high, kind):
            detail = (
                f"it came out as {row.value:.6g}, which is no bound: {policy.solver} keeps the "
                f"budget and gets {policy.value:.6g} ({row.detail})"
            )
            return Row(row.terms, row.solver, "failed", detail, seconds=row.seconds)
        return row

    return [judged(row) for row in rows]


def gaps_of(rows: list[Row], sense: str) -> Iterator[dict[str, float]]:
    """A ratio means nothing where either of its values is negative, or may be."""
    done = [row for row in rows if row.status == "ok"]
    ranges = {kind: _optimum_range(rows, done, kind, sense) for kind in ("hard", "soft")}
    optima = {kind: row for kind in ranges for row in _proving(done, f"{kind} optimum")}
    for row in rows:
        gaps, unknown_set = dict.fromkeys(GAPS, math.nan), _is_skipped_best_set(row)
        worse, better = (
            _set_range(done, ranges["hard"][1], sense)
            if unknown_set
            else _worse_and_better(row, sense)
        )
        has_ratio = (
            min(worse, better) >= 0 if unknown_set else row.status == "ok" and row.value >= 0
        )
        for kind, (least, most) in ranges.items() if has_ratio else ():
            if optimum := optima.get(kind):
                if optimum.value < 0:
                    continue
                gaps[f"gap_{kind}"] = (
                    math.nan if unknown_set else gap(row.value, optimum.value, sense)
                )
            if math.isnan(most + better) or most < 0:
                continue
            low = gap(max(better, 0.0), least, sense) if least >= 0 else 0.0
            high = gap(max(worse, 0.0), most, sense)
            is_open = optimum is None or optimum.method == "bracket"
            if unknown_set or (is_open and _keeps(row, kind)):
                low, high = max(low, 1.0), 1.0 if row is optimum else max(high, 1.0)
            gaps[f"gap_{kind}_low"], gaps[f"gap_{kind}_high"] = min(low, high), high
        yield gaps


def _is_skipped_best_set(row: Row) -> bool:
    return row.status == "skipped" and row.solver == "best_set"


def _set_range(done: list[Row], bound: float, sense: str) -> tuple[float, float]:
    """How bad and how good the best set can be, given a bound on the hard optimum."""
    best, worst = (max, min) if sense == "max" else (min, max)
    bounds = [bound] * (not math.isnan(bound)) + _unbeaten(done, "set bound", "set", sense)
    return best(_reached(done, "set", sense), default=math.nan), worst(bounds, default=math.nan)


def shares_of(rows: list[Row], sense: str) -> Iterator[dict[str, float]]:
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
    if kind == "set":
        return row.keeps == "hard" and row.probes is not None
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
    if _proving(done, "sampled bound") and (exact := _proving(done, "soft optimum")):
        bounds.append(_worse_and_better(exact[0], sense)[1])
    else:
        bounds += _unbeaten(done, "sampled bound", "soft", sense)
    bounds += _unbeaten(done, "hard bound", "hard", sense) if kind == "hard" else []
    return best(_reached(done, kind, sense), default=math.nan), worst(bounds, default=math.nan)


def _reached(done: list[Row], kind: str, sense: str) -> list[float]:
    """The cautious end of each policy that keeps this kind of budget."""
    policies = (row for row in done if _keeps(row, kind))
    return [_worse_and_better(row, sense)[0] for row in policies]


def _unbeaten(done: list[Row], proves: str, kind: str, sense: str) -> list[float]:
    """The cautious end of such a bound, unless a policy of this kind beats it.

    A sample was then unlucky, and closing the range would claim a known optimum.
    """
    reached, sign = _reached(done, kind, sense), 1.0 if sense == "max" else -1.0
    return [
        end
        for row in _proving(done, proves)
        for end in _worse_and_better(row, sense)[1:]
        if all(sign * (end - value) >= -_ROUNDING * abs(value) for value in reached)
    ]
