"""Records: simplified, certified instances, and the families whose gaps have no bound."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from probegap.generators import generate
from probegap.measuring.rows import OPTIMA
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.paper.records import climb, intervals
from probegap.paper.records.certificate import certified_gap
from probegap.paper.records.genome import Data, Goal
from probegap.paper.records.kinds import (
    KindsGoal,
    combinations_of,
    gap_of_shape,
    instance_of,
    shape_of,
    suits_fractions,
)
from probegap.paper.records.rational_stops import STOPS
from probegap.paper.records.simplify import ALLOWED_LOSS, simplified
from probegap.problems import PROBLEMS
from probegap.problems.core.building import build
from probegap.solvers import solver_named
from probegap.solvers.draws import ONE_DRAW

AGREEMENT = 1e-9
GRID = 10**12  # An interval's ends are rounded outward to multiples of its inverse.
LARGEST_N = 12  # For a search in which every item is its own kind.
TABLES = ("records.csv", "records_unequal.csv", "records_heuristics.csv", "records_rules.csv")
# Older tables lack these.
LATER_COLUMNS = (
    "certificate_high", "kinds", "combinations", "price", "gap_low", "gap_high", "uncertified",
)  # fmt: skip
COLUMNS = (
    "file",
    "problem",
    "budget",
    "against",
    "gap",
    "n",
    "variant",
    "solver",
    "family",
    "certificate",
    *LATER_COLUMNS,
)


@dataclass(frozen=True)
class Record:
    instance: Instance
    goal: Goal
    gap: float
    certificate: str  # The gap as a fraction.
    family: str = ""
    certificate_high: str = ""  # If there is one, the gap lies from `certificate` up to it.
    sought: KindsGoal | None = None  # The search over kinds that found it.
    interval: tuple[float, float] | None = None  # For a randomised solver: 95%, from fresh draws.
    uncertified: str = ""  # Why it has no certificate.

    def row(self) -> dict[str, Any]:
        goal = self.goal
        shape = shape_of(self.instance, goal.budget) if self.sought else {}
        name = stem_of(self.sought or goal)
        name += f"-{self.instance.name.split('=')[-1]}" if self.family else ""
        counts = (len(shape["items"]), combinations_of(shape)) if self.sought else ("", "")
        fields = (
            f"records/{name}.yaml", goal.problem, goal.budget, goal.against, self.gap, goal.n,
            variant_of(goal), goal.solver, self.family, self.certificate, self.certificate_high,
            *map(str, counts), repr(goal.price) if goal.price else "",
            *(map(repr, self.interval) if self.interval else ("", "")), self.uncertified,
        )  # fmt: skip
        return dict(zip(COLUMNS, fields, strict=True))


def variant_of(goal: Goal) -> str:
    keys = [f"{key}={value}" for key, value in sorted(goal.keys.items())]
    return " ".join(keys + [f"{key}={value}" for key, value in _further_rules(goal)])


def _further_rules(goal: Goal) -> list[tuple[str, str]]:
    """Constraints go by a digest. The record's file spells them out."""
    digest = hashlib.sha256(repr((goal.rules, goal.item_rules, *goal.tests)).encode()).hexdigest()[
        :6
    ]
    return [("price", f"{goal.price:g}")] * bool(goal.price) + [
        ("tests" if goal.tests else "rules", digest)
    ] * bool(goal.item_rules)


def table_of(goal: Goal) -> str:
    if goal.has_further_rules:
        return TABLES[3]
    return TABLES[2] if goal.solver != "best_set" else TABLES[0 if goal.unit_costs else 1]


def stem_of(goal: Goal) -> str:
    keys = [
        "".join(filter(str.isalnum, f"{k}{v}")) if k != "selection" else v
        for k, v in sorted(goal.keys.items())
    ]
    kinds = [goal.solver] * (goal.solver != "best_set") + ["unequal"] * (not goal.unit_costs)
    parts = [
        goal.problem,
        *keys,
        *map("".join, _further_rules(goal)),
        *kinds,
        goal.against.removeprefix("adaptive_"),
    ]
    if not isinstance(goal, KindsGoal):
        return "-".join([*parts, f"n{goal.n}", f"b{goal.budget:g}"])
    limits = [f"b{goal.budget:g}"] * (goal.budget < goal.n)
    limits += [f"c{goal.combinations}"] * bool(goal.combinations)
    return "-".join([*parts, f"kinds{goal.kinds}", f"upto{goal.n}", *limits])


def certified_range(instance: Instance, goal: Goal) -> tuple[Fraction, Fraction]:
    """The least and the most that the gap can be. They are equal where fractions are quick."""
    of_optima = goal.solver == "best_set" and goal.against in OPTIMA and not goal.has_further_rules
    shape, soft = (
        {} if instance.tests else shape_of(instance, goal.budget),
        goal.against == "adaptive_soft",
    )
    has_copies = bool(shape) and instance.n > max(LARGEST_N, len(shape["items"]))
    if of_optima and has_copies and intervals.covers(shape) and not suits_fractions(shape, soft):
        low, high = intervals.IntervalCertifier(shape, goal.budget, soft).gap()
        return Fraction(math.floor(low * GRID), GRID), Fraction(math.ceil(high * GRID), GRID)
    exact = certified_gap(instance, goal.budget, goal.solver, goal.against, goal.price)
    return exact, exact


def certified(instance: Instance, goal: Goal, family: str = "") -> Record:
    """Raises InputError unless separate arithmetic confirms what the engine measures."""
    found = climb.measured(instance, goal, climb.FINAL_SEED, climb.FINAL_DRAWS)
    measured = found.gap
    plain = Record(instance, goal, measured, "")
    if solver_named(goal.solver).randomised:
        sampled = f"it is the mean of {climb.FINAL_DRAWS:,} fresh draws"
        return replace(plain, interval=(found.low, found.high), uncertified=sampled)
    if found.one_draw:
        return replace(plain, uncertified=f"it is {ONE_DRAW}")
    if goal.problem not in STOPS or not PROBLEMS.is_built_in(goal.problem):
        return replace(plain, uncertified="the problem has no rational stop value")
    low, high = certified_range(instance, goal)
    for end in (low, high):
        if abs(measured - end) > AGREEMENT * end:
            raise InputError(
                f"the engine measures {measured}, but exact arithmetic gives {float(end)}"
            )
    low_text, high_text = (f"{end.numerator}/{end.denominator}" for end in (low, high))
    return Record(instance, goal, float(low), low_text, family, high_text if low < high else "")


def _certified_shape(found: Data, goal: KindsGoal) -> Record:
    shape = simplified(found, lambda data: gap_of_shape(data, goal), ALLOWED_LOSS / 10)
    if not gap_of_shape(shape, goal):
        raise InputError("it is outside the limits of the search")
    instance = instance_of(shape)
    own = Goal(goal.problem, instance.n, shape["budget"], against=goal.against, keys=goal.keys)
    return replace(certified(instance, own), sought=goal)


def _simpler_gap(goal: Goal, data: Data) -> float:
    """Hundreds of candidates are tried, so a randomised solver gets few draws."""
    return climb.measured(build(data), goal, climb.RANKING_SEED, 4 * climb.CLIMBING_DRAWS).gap


def best_record(finds: list[Data], goal: Goal) -> Record | None:
    """The first find that survives simplifying and certifying."""
    for found in finds:
        try:
            if isinstance(goal, KindsGoal):
                return _certified_shape(found, goal)
            return certified(build(simplified(found, partial(_simpler_gap, goal))), goal)
        except climb.PlugInFailed:
            raise
        except InputError:
            continue
    return None


def families() -> Iterator[Record]:
    """A minimum is a cover of one element, so covering inherits its families."""

    def both(instance: Instance) -> Iterator[Instance]:
        data = instance.to_dict()
        yield instance
        yield build(
            data | {"problem": "covering", "items": [i | {"covers": [0]} for i in data["items"]]},
            instance.name,
        )

    for scale in (10, 100, 1000):
        for instance in both(generate("min_element_hard_gap", scale=scale)):
            for against in OPTIMA:
                goal = Goal(instance.problem, 3, 2.0, against=against)
                yield certified(instance, goal, instance.name)
        instance = generate("unequal_costs_gap", scale=scale)
        yield certified(
            instance, Goal("k_median", 2, 2.0, against=OPTIMA[1], unit_costs=False), instance.name
        )
    for scale, against in product((10, 20, 100), OPTIMA):
        instance = generate("k_median_hard_gap", scale=scale)
        goal = Goal("k_median", instance.n, 2.0, against=against, keys={"centers": "any"})
        yield certified(instance, goal, instance.name)
    for n in range(4, 8):
        for instance in both(generate("min_element_gap", n=n)):
            yield certified(
                instance, Goal(instance.problem, n, 2.0, against=OPTIMA[1]), instance.name
            )
