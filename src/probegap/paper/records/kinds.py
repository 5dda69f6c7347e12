"""Shapes: a few kinds of identical items, and a budget.

A shape is an instance in file form whose items all have `copies`, with the further key `budget`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from probegap.model.copies import COPIES
from probegap.model.errors import InputError, Skipped
from probegap.model.instance import Instance
from probegap.paper.records import intervals
from probegap.paper.records.climb import gap_of
from probegap.paper.records.genome import Data, Goal
from probegap.problems.core.building import build

# A find must be quick to measure, and to certify again. These are predictions, not timings.
ENGINE_SECONDS = 0.3
RATIONAL_STATES = 3_000
INTERVAL_STOPS, INTERVAL_STATES, INTERVAL_SETS = 3_000, 1_500_000, 2_100_000


@dataclass(frozen=True)
class KindsGoal(Goal):
    """Here `n` and `budget` are only the most that a find may have."""

    kinds: int = 2
    combinations: int | None = None  # The largest product of (copies + 1) over the kinds.
    least_chance: float = 1e-6

    largest_gene: ClassVar[float] = 21.0  # Numbers reach about 700 million.


def shape_of(instance: Instance, budget: float) -> Data:
    groups = instance.identical_items()
    data = replace(instance, items=tuple(instance.items[group[0]] for group in groups)).to_dict()
    return with_copies(data | {"budget": budget}, [len(group) for group in groups])


def instance_of(shape: Data) -> Instance:
    items = [item | {"name": chr(ord("a") + at)} for at, item in enumerate(shape["items"])]
    return build({key: own for key, own in shape.items() if key != "budget"} | {"items": items})


def copies_of(shape: Data) -> list[int]:
    return [item[COPIES] for item in shape["items"]]


def with_copies(shape: Data, copies: list[int]) -> Data:
    """A kind with no copies is left out."""
    pairs = zip(shape["items"], copies, strict=True)
    return shape | {"items": [item | {COPIES: count} for item, count in pairs if count > 0]}


def combinations_of(shape: Data) -> int:
    return math.prod(count + 1 for count in copies_of(shape))


def suits_fractions(shape: Data, soft: bool) -> bool:
    """Whether the states of the rational certificate are few, counting long ones as several."""
    n = sum(copies_of(shape))
    depth = n if soft else min(n, int(shape["budget"]))
    if depth > RATIONAL_STATES:
        return False
    by_probes = [1]
    for item in shape["items"]:
        outcomes, most = len(item["values"]), min(item[COPIES], depth)
        if math.comb(most + outcomes, most) > RATIONAL_STATES:
            return False
        after = [0] * min(depth + 1, len(by_probes) + most)
        for before, ways in enumerate(by_probes):
            for probes in range(min(most, depth - before) + 1):
                after[before + probes] += ways * math.comb(probes + outcomes - 1, probes)
        by_probes = after
    placing = (shape["problem"], shape.get("selection")) == ("knapsack_sizes", "any")
    states = sum(by_probes) * (combinations_of(shape) if placing else 1)
    return states * max(20, n) <= RATIONAL_STATES * 20


def _suits_intervals(shape: Data, soft: bool) -> bool:
    if not intervals.covers(shape):
        return False
    stops, states, sets = intervals.IntervalCertifier(shape, shape["budget"], soft).cells()
    return stops <= INTERVAL_STOPS and states <= INTERVAL_STATES and sets <= INTERVAL_SETS


def is_allowed(shape: Data, goal: KindsGoal) -> bool:
    """Whether it keeps to the goal's limits, however many kinds it has, and can be certified."""
    n, soft = sum(copies_of(shape)), goal.against == "adaptive_soft"
    return (
        1 <= shape["budget"] <= goal.budget
        and shape["budget"] < n <= goal.n
        and combinations_of(shape) <= (goal.combinations or math.inf)
        and (_suits_intervals(shape, soft) or suits_fractions(shape, soft))
    )


def gap_of_shape(shape: Data, goal: KindsGoal) -> float:
    """0 for a shape that is not allowed, or too slow to measure."""
    if not is_allowed(shape, goal):
        return 0.0
    try:
        return gap_of(instance_of(shape), replace(goal, budget=shape["budget"]), ENGINE_SECONDS)
    except (Skipped, InputError):  # With a kind left out, a graph may have no path.
        return 0.0


def largest_allowed(at_budget: Callable[[int], Data], goal: KindsGoal) -> Data:
    """Bisect a family of shapes that grow with the budget. If none is allowed, the smallest."""
    low, high = 1, int(goal.budget)
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if is_allowed(at_budget(middle), goal) else (low, middle - 1)
    return at_budget(low)
