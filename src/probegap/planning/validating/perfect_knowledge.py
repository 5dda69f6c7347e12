"""The last guard on a plan's figures: none may beat knowing every value of every row."""

import math

import numpy as np

from probegap.engine.scenarios.groups import Groups
from probegap.model.arrays import absent
from probegap.model.errors import Skipped
from probegap.model.instance import Samples
from probegap.planning.findings import AboutPlan, Interval
from probegap.planning.fitted import stages_over_rows
from probegap.planning.validating.folds import FEWEST_ROWS, FIRST_SHARE, completed
from probegap.problems import Problem

SECONDS, MOST_CELLS, MOST_CELLS_WITH_HOLES = 1.0, 20_000_000, 200_000
ROUNDING = 1e-9


def perfect_value(problem: Problem, samples: Samples, split: str) -> float | None:
    """The mean objective with every value known, on the rows that a plan may be judged on.

    It is None if the samples have no rows, or if it cannot be had exactly and quickly.
    """
    if not samples.aligned or problem.on_points:
        return None
    if problem.interleaved:  # With every size known, placing is packing.
        problem = problem.variant(selection="probed")
    holes = np.column_stack([absent(column) for column in samples.columns])
    kept = np.flatnonzero(~holes.all(axis=1))
    kept = kept[math.ceil(FIRST_SHARE * len(kept)) :] if split == "last" else kept
    holes, stage, rows = holes[kept], stages_over_rows(problem)[0], len(kept)
    too_large = holes.size > (MOST_CELLS_WITH_HOLES if holes.any() else MOST_CELLS)
    too_slow = stage.approximation or stage.seconds(rows, rows) > SECONDS
    if too_large or too_slow or rows < FEWEST_ROWS / 2 or holes.all(axis=0).any():
        return None
    table = completed(tuple(column[kept] for column in samples.columns), True, samples.seed)
    each = Groups(table, np.ones(rows), np.arange(rows), np.arange(rows + 1), np.ones_like(holes))
    try:
        return float(stage.values(each).mean())
    except Skipped:
        return None


def held_to(limit: float | None, about: AboutPlan, sign: float, least: float = 0.0) -> AboutPlan:
    """A plan's figures, moved back to the limit if they are better."""
    if limit is None or (excess := sign * (about["value"] - limit)) <= ROUNDING * abs(limit):
        return about
    moved, old = about.copy(), about["gain"]
    low, high = (max(least, end - sign * excess) for end in (about["low"], about["high"]))
    gain = Interval(value=old["value"] - excess, low=old["low"] - excess, high=old["high"] - excess)
    notice = (
        f"The validation gave {about['value']:.5g}, but perfect knowledge gets only {limit:.5g} "
        "on these rows, so the plan promises no more than that."
    )
    if not about["low"] <= limit <= about["high"]:  # Then chance does not explain it.
        low, high = min(low, about["baseline"]), max(high, about["baseline"])
        gain["low"] = min(gain["low"], 0.0)
        notice += " It may well get less: the items are correlated in a way that it cannot see."
        moved.pop("adapting", None)
    notices = [*about["notices"], notice]
    return {**moved, "value": limit, "low": low, "high": high, "gain": gain, "notices": notices}
