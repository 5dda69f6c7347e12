"""The comparisons of a sweep in words: what adapting gains, and what the paper's rounding does."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from probegap.report import tables
from probegap.report.run import comparisons
from probegap.report.words import listing, number

ADAPTING_NOTE = (
    "factor is the loss of the best set found against the best adaptive policy found, whose budget "
    "is soft. It is a geometric mean over the cases, low and high are its 95% band, and "
    "largest is the largest case. Only best_set and adaptive_soft are optimal, so a better set may "
    "lose less and a better policy may gain more. The soft gap is between those two optima. "
    "On these cases its geometric mean lies from gap_at_least to gap_at_most, as surely as the "
    "rows' 95% intervals hold. Only best_set or set_bound can show that the gap exceeds 1. "
    "hard_gap is the geometric mean of best_set against adaptive_hard, where every case has both."
)
ROUNDING_NOTE = (
    "factor is the loss of lp_rounding against a greedy set that spends as much, so the rounding "
    "is the better one where it is below 1. It is a geometric mean over the cases, and low and "
    "high are its 95% band. wins and losses count the cases where the paired interval tells them "
    "apart. Spends are in multiples of the budget C, and the columns ending in at_budget compare "
    "with greedy at C. Where the rounding probes nothing, so does its rival."
)
GLANCE_NOTE = (
    "Each figure is a geometric mean over the cases, with its 95% band. The gain found sets the "
    "best soft policy found against the best set found, and so bounds nothing. The rounding's loss "
    "is against a greedy set that spends as much. The tables below have every n."
)


def _factor(value: float) -> str:
    return f"{value:.3f}" if value < 10 else number(value, 4)


def _with_band(row: Any, suffix: str = "") -> str:
    middle, low, high = (_factor(getattr(row, name + suffix)) for name in comparisons.FACTOR)
    return middle + (f" ({low} to {high})" if low != high else "")


def _trend(first: Any, last: Any) -> str:
    """Judged on the digits that are printed, so that the reader can see what is claimed."""
    before, after = (row[["low", "high"]].astype(float).round(3) for row in (first, last))
    if after.high < 1:  # The optimum never does, since a set is a policy too.
        return f"At n = {last.n} the adaptive policy found loses to the set, so it shows no gain."
    if after.low > before.high or after.high < before.low:
        return f"So the gain found {'grows' if after.low > before.high else 'shrinks'} with n."
    return "These bands overlap, so they show no trend."


def adapting_words(sizes: pd.DataFrame) -> str:
    """From one problem's rows of `comparisons.adapting`."""
    first, last = sizes.iloc[0], sizes.iloc[-1]
    ends = [first, last][: len(sizes)]
    found = listing([f"{_with_band(row)} at n = {row.n}" for row in ends])
    sentences = [
        f"Under a soft budget, adapting gains a factor of {found} over the best set found."
    ]
    if len(sizes) > 1:
        sentences.append(_trend(first, last))
    if bounded := [row for row in ends if math.isfinite(row.gap_at_most)]:
        spans = listing([f"{_span(row)} at n = {row.n}" for row in bounded])
        sentences.append(f"The soft gap of these cases is on average {spans}.")
    if len(exact := sizes[sizes.hard_gap.notna()]):
        last = exact.iloc[-1]
        sentences.append(f"Their hard gap is on average {last.hard_gap:.4f} at n = {last.n}.")
    return " ".join(sentences)


def _span(row: Any) -> str:
    least, most = _factor(row.gap_at_least), _factor(row.gap_at_most)
    if least == most:
        return most
    return f"at most {most}" if row.gap_at_least == 1 else f"between {least} and {most}"


def rounding_words(row: Any, sizes: pd.DataFrame) -> str:
    """From one problem's rows of `comparisons.rounding`: pooled over n, and for each n."""
    if row.probes_nothing == row.cases:
        sentences = [f"The paper's rounding probes nothing in any of the {row.cases} cases."]
    else:
        sentences = list(_at_equal_spend(row, sizes))
    if not math.isnan(row.factor_at_budget):
        sentences.append(f"Against greedy at C its gap is {_with_band(row, '_at_budget')}.")
    return " ".join(sentences)


def _at_equal_spend(row: Any, sizes: pd.DataFrame) -> Iterator[str]:
    rival = "a greedy set that spends as much"
    if row.high < 1:
        verdict = f"beats {rival}"
    elif row.low > 1:
        verdict = f"loses to {rival}"
    else:
        verdict = f"neither clearly beats nor clearly loses to {rival}"
    yield (
        f"The paper's rounding {verdict}: its gap against that set is {_with_band(row)}, and it "
        f"clearly wins {row.wins} and loses {row.losses} of {row.cases} cases."
    )
    if len(sizes) > 1:  # Small instances are cheap, and so can outnumber the others in the pool.
        yield f"At n = {sizes.n.iloc[-1]} alone it is {_with_band(sizes.iloc[-1])}."
    if not math.isnan(row.mean_spend):
        idle = f", and probes nothing in {row.probes_nothing} of them" * bool(row.probes_nothing)
        yield (
            f"It spends {number(row.mean_spend, 2)}C on average and "
            f"{number(row.most_spend, 2)}C at most{idle}."
        )


def answers(table: pd.DataFrame, adapting: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each problem that has either comparison, with its paragraph."""
    rounding, by_size = comparisons.rounding(table, ["problem"]), comparisons.rounding(table)
    parts: dict[str, list[str]] = {}
    for problem, sizes in adapting.groupby("problem", sort=False) if len(adapting) else ():
        parts[str(problem)] = [adapting_words(sizes)]
    for row in tables.records(rounding):
        words = rounding_words(row, by_size[by_size.problem == row.problem])
        parts.setdefault(row.problem, []).append(words)
    for problem, sentences in parts.items():
        if len(rounding) and problem not in set(rounding.problem):
            sentences.append("It has no rounding to compare.")
        yield problem, f"{problem}: {' '.join(sentences)}"


def glance(table: pd.DataFrame, adapting: pd.DataFrame) -> pd.DataFrame:
    """What `answers` says, as a line for each problem, at its largest n."""
    rounding, lines = comparisons.rounding(table), dict[str, dict[str, Any]]()
    for row in tables.records(adapting):
        line = lines.setdefault(row.problem, {"n": row.n, "hard gap, exact": ""})
        if not math.isnan(row.hard_gap):
            line["hard gap, exact"] = f"{row.hard_gap:.4f} at n = {row.n}"
        at_most = _factor(row.gap_at_most) if math.isfinite(row.gap_at_most) else ""
        line |= {"n": row.n, "soft gain found": _with_band(row), "soft gap at most": at_most}
    for row in tables.records(rounding):
        line = lines.setdefault(row.problem, {})
        if row.n >= line.get("n", 0):
            spend = "" if math.isnan(row.mean_spend) else f"{row.mean_spend:.2g}C"
            line |= {"n": row.n, "rounding's loss": _with_band(row), "its spend": spend}
    return pd.DataFrame({"problem": name, **line} for name, line in lines.items()).fillna("")


def baseline_note(rival: str) -> str:
    return (
        f"ratio is a geometric mean over the cases, and is above 1 where the solver beats {rival}. "
        "low to high is its 95% interval, in which an instance counts once. A sampled case is a "
        "tie unless the paired interval of the two rows tells them apart."
    )
