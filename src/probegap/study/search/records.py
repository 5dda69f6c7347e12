"""Records: simplified, certified instances, and the families whose gaps have no bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from probegap.generators import generate
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.problems.building import build
from probegap.study.rows import OPTIMA
from probegap.study.search.certificate import certified_gap
from probegap.study.search.climb import gap_of
from probegap.study.search.genome import Data, Goal
from probegap.study.search.rational_stops import STOPS
from probegap.study.search.simplify import simplified

AGREEMENT = 1e-9
TABLES = ("records.csv", "records_unequal.csv", "records_heuristics.csv")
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
)


@dataclass(frozen=True)
class Record:
    instance: Instance
    goal: Goal
    gap: float
    certificate: str  # The gap as a fraction. Empty for a problem with no rational stop value.
    family: str = ""

    def row(self) -> dict[str, Any]:
        goal = self.goal
        name = (
            f"{stem_of(goal)}-{self.instance.name.split('=')[-1]}" if self.family else stem_of(goal)
        )
        fields = (
            f"records/{name}.yaml", goal.problem, goal.budget, goal.against, self.gap, goal.n,
            variant_of(goal), goal.solver, self.family, self.certificate,
        )  # fmt: skip
        return dict(zip(COLUMNS, fields, strict=True))


def variant_of(goal: Goal) -> str:
    return " ".join(f"{key}={value}" for key, value in sorted(goal.keys.items()))


def table_of(goal: Goal) -> str:
    return TABLES[2] if goal.solver != "best_set" else TABLES[0 if goal.unit_costs else 1]


def stem_of(goal: Goal) -> str:
    keys = [
        "".join(filter(str.isalnum, f"{k}{v}")) if k != "selection" else v
        for k, v in sorted(goal.keys.items())
    ]
    kinds = [goal.solver] * (goal.solver != "best_set") + ["unequal"] * (not goal.unit_costs)
    parts = [goal.problem, *keys, *kinds, goal.against.removeprefix("adaptive_")]
    return "-".join([*parts, f"n{goal.n}", f"b{goal.budget:g}"])


def certified(instance: Instance, goal: Goal, family: str = "") -> Record:
    """Raises InputError unless exact arithmetic confirms what the engine measures."""
    measured = gap_of(instance, goal)
    if goal.problem not in STOPS:
        return Record(instance, goal, measured, "")
    exact = certified_gap(instance, goal.budget, goal.solver, goal.against)
    if abs(measured - exact) > AGREEMENT * exact:
        raise InputError(
            f"the engine measures {measured}, but exact arithmetic gives {float(exact)}"
        )
    return Record(instance, goal, float(exact), f"{exact.numerator}/{exact.denominator}", family)


def best_record(finds: list[Data], goal: Goal) -> Record | None:
    """The first find that survives simplifying and certifying."""
    for found in finds:
        try:
            return certified(build(simplified(found, lambda data: gap_of(build(data), goal))), goal)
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
    for n in range(4, 8):
        for instance in both(generate("min_element_gap", n=n)):
            yield certified(
                instance, Goal(instance.problem, n, 2.0, against=OPTIMA[1]), instance.name
            )
