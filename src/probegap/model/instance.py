"""An instance: items with finite supports, perhaps joint scenarios, and the keys of its problem."""

import copy
import json
import math
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.model import limits, sphere
from probegap.model.arrays import Floats, Ints
from probegap.model.constraints import CONSTRAINTS, Constraint
from probegap.model.errors import InputError
from probegap.model.features import Features
from probegap.model.laws import LAW, SUPPORT, Law

# A file gets the oldest format that has all its keys.
PLAIN_FORMAT, SCENARIOS_FORMAT, RULES_FORMAT = 1, 2, 3
COPIES_FORMAT, FORMAT = SCENARIOS_FORMAT, RULES_FORMAT
SUM_TOLERANCE = 1e-6
TESTS, SIGNAL = "tests", "signal"


@dataclass(frozen=True, eq=False)
class Item:
    """One random input. `values` are sorted and distinct, and every probability is above 0."""

    name: str
    cost: float
    values: Floats
    probs: Floats
    keys: Mapping[str, Any] = field(default_factory=dict)
    rules: Mapping[str, Any] = field(default_factory=dict)  # Its keys of the constraints.
    law: Law | None = None  # If it has one, `values` are the means of its bins.
    signal: bool = False  # Whether it can only be probed, and takes no part in the solution.

    @property
    def mean(self) -> float:
        return float(self.values @ self.probs)

    @property
    def lowest(self) -> float:
        return float(self.law.edges[0] if self.law else self.values[0])

    def fixed_at(self, value: float) -> "Item":
        return replace(self, values=np.array([float(value)]), probs=np.ones(1), law=None)


@dataclass(frozen=True, eq=False, kw_only=True)
class NoisyTest(Item):
    """A probe of another item. Its `values` are its readings, of which some may have chance 0."""

    of: int
    likelihoods: Floats  # By that item's outcome, and reading.


def total_of(chances: Sequence[float] | Floats, what: str) -> float:
    """What to divide them by. Leaving exact sums alone keeps a saved file's digits."""
    total = math.fsum(chances)
    if abs(total - 1) > SUM_TOLERANCE:
        raise InputError(f"{what} must sum to 1, but sum to {total:.9g}")
    return total if abs(total - 1) > 1e-15 else 1.0


def distribution(
    values: Sequence[float] | Floats, probs: Sequence[float] | Floats
) -> tuple[Floats, Floats]:
    """Sort the outcomes, merge equal ones, and drop those that cannot happen."""
    if len(values) != len(probs):
        raise InputError(f"there are {len(values)} values but {len(probs)} probs")
    if not len(values):
        raise InputError("values is empty")
    limits.within(len(values), limits.OUTCOMES, "outcomes")
    total = total_of(probs, "probs")
    support, mass = np.asarray(values, dtype=float), np.asarray(probs, dtype=float)
    if not (support[1:] > support[:-1]).all():
        support, position = np.unique(support, return_inverse=True)
        mass = np.bincount(position, weights=mass).astype(float)
    mass = mass / total
    support, mass = support[mass > 0], mass[mass > 0]
    support.flags.writeable = mass.flags.writeable = False
    return support, mass


def contents_of(value: Any) -> str:
    """Text that is equal only for equal values. A plug-in's keys may hold arrays, sets or objects,
    whose `repr` can be cut short or say nothing."""

    def plain(other: Any) -> Any:
        if isinstance(other, np.ndarray | np.generic):
            return other.tolist()
        if isinstance(other, set | frozenset):
            return sorted(map(contents_of, other))
        return pickle.dumps(other).hex()

    try:
        return json.dumps(value, default=plain)
    except (TypeError, AttributeError, pickle.PicklingError):  # Unusual keys, or a local function.
        return repr(value)


@dataclass(frozen=True, eq=False)
class Samples:
    """The measurements behind an instance, kept for scoring on uncut and held-out rows."""

    columns: tuple[Floats, ...]  # One an item: values, or rows of x and y. NaN where missing.
    aligned: bool  # Row k of every item may come from the same occasion.
    support: int
    seed: int
    unit: str = ""
    on_sphere: bool = False  # A location is a longitude, a latitude and perhaps a height.
    features: Features | None = None  # Only a plan uses them.
    dated_by: str = ""  # The column that gives each row's time, if there is one.


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The items' joint outcomes. Every chance is above 0, and they sum to 1."""

    table: Floats  # By scenario and item.
    chances: Floats

    def of_item(self, item: int) -> tuple[Floats, Floats]:
        return distribution(self.table[:, item], self.chances)


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A checked problem instance. Make one with `load`, `from_dict`, `from_samples`, `generate`."""

    problem: str
    items: tuple[Item, ...]
    keys: Mapping[str, Any] = field(default_factory=dict)
    name: str = "instance"
    notices: tuple[str, ...] = ()
    samples: Samples | None = None
    cut: str = ""  # How the samples or laws were cut to fewer outcomes, if they were.
    on_points: bool = False  # Whether the values are indices into a metric.
    scenarios: Scenarios | None = None  # Without them, the items are independent.
    rules: Mapping[str, Any] = field(default_factory=dict)  # Its keys of the constraints.
    support: int | None = None  # Into how many bins its laws were cut, if it has any.
    tests: tuple[NoisyTest, ...] = ()

    @property
    def probes(self) -> tuple[Item, ...]:
        """All that can be probed: the items, and then the tests."""
        return self.items + self.tests if self.tests else self.items

    @property
    def has_signals(self) -> bool:
        return self.scenarios is not None and any(item.signal for item in self.items)

    @property
    def has_negative_values(self) -> bool:
        return any(item.lowest < 0 for item in self.items if not item.signal)

    def plain(self) -> "Instance":
        """The items of the solution, each with its own law and apart from the others.

        Limits and prerequisites go with the tests and signals, since they may refer to them.
        """
        if not self.tests and not self.has_signals:
            return replace(self, scenarios=None)
        items = tuple(
            replace(item, rules={key: own for key, own in item.rules.items() if key == "hidden"})
            for item in self.items
            if not item.signal
        )
        return replace(self, items=items, scenarios=None, tests=(), rules={})

    @property
    def has_laws(self) -> bool:
        return self.support is not None

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        """Those that forbid something. Raises InputError if their keys make no sense."""
        own, names = [item.rules for item in self.probes], [item.name for item in self.probes]
        kinds = CONSTRAINTS if self.rules or any(own) else ()
        return tuple(made for kind in kinds if (made := kind(names, own, self.rules)).binds)

    @property
    def n(self) -> int:
        return len(self.items)

    @property
    def names(self) -> list[str]:
        return [item.name for item in self.items]

    @property
    def coordinates(self) -> list[list[float]]:
        """Where each point lies. Empty unless the metric was given by coordinates."""
        return self.keys.get("points", []) if self.on_points else []

    @property
    def unit(self) -> str:
        """The unit of the samples or distances, where the samples stated one."""
        return self.samples.unit if self.samples else ""

    @property
    def on_sphere(self) -> bool:
        """Whether the coordinates are longitudes and latitudes."""
        return self.samples is not None and self.samples.on_sphere

    def identical_items(self) -> list[Ints]:
        """The items' positions, grouped by cost, distribution, keys and role in the rules."""
        found: dict[object, list[int]] = {}
        keys, contents = None, ""
        for index, item in enumerate(self.items):
            if item.keys is not keys:  # Copies share theirs.
                keys, contents = item.keys, contents_of(item.keys)
            same = (item.cost, item.values.tobytes(), item.probs.tobytes(), contents)
            roles = tuple(constraint.role(index) for constraint in self.constraints)
            found.setdefault((same, roles), []).append(index)
        return [np.array(group) for group in found.values()]

    def with_keys(self, **changes: Any) -> "Instance":
        return replace(self, keys={**self.keys, **changes})

    def with_scenarios(self, table: Floats, chances: Floats) -> "Instance":
        scenarios = Scenarios(table, chances / chances.sum())
        items = [
            Item(
                item.name,
                item.cost,
                *scenarios.of_item(at),
                item.keys,
                item.rules,
                None,
                item.signal,
            )
            for at, item in enumerate(self.items)
        ]
        return replace(self, items=tuple(items), scenarios=scenarios, support=None)

    def to_dict(self) -> dict[str, Any]:
        """The form of an instance file, with every copy of an item listed."""
        kind = int if self.on_points else float
        items = [
            {"name": item.name, "cost": item.cost, **copy.deepcopy({**item.keys, **item.rules})}
            | ({SIGNAL: True} if item.signal else {})
            for item in self.items
        ]
        keys = copy.deepcopy(dict(self.keys) | dict(self.rules))
        if self.on_sphere:  # A file's points are Euclidean.
            points = np.array(keys.pop("points"))
            keys["distances"] = sphere.distances(points, points).tolist()
        version = SCENARIOS_FORMAT if self.scenarios else PLAIN_FORMAT
        if self.has_laws:
            keys.setdefault(SUPPORT, self.support)  # A plug-in's key of that name stays its own.
        has_later_keys = self.rules or self.has_laws or self.tests or self.has_signals
        if has_later_keys or self.has_negative_values or any(item.rules for item in self.items):
            version = RULES_FORMAT
        data = {"format": version, "problem": self.problem, **keys, "items": items}
        if self.tests:
            data[TESTS] = [
                {"name": test.name, "of": self.items[test.of].name, "cost": test.cost}
                | copy.deepcopy(dict(test.rules))
                | {"likelihoods": test.likelihoods.tolist()}
                for test in self.tests
            ]
        if self.scenarios:
            table, chances = self.scenarios.table, self.scenarios.chances
            table = table if (table % 1).any() else table.astype(kind)
            unequal = {"chances": chances.tolist()} if np.ptp(chances) else {}
            return data | {"scenarios": table.tolist(), **unequal}
        for fields, item in zip(items, self.items, strict=True):
            listed = {"values": item.values.astype(kind).tolist(), "probs": item.probs.tolist()}
            fields |= {LAW: dict(item.law.given)} if item.law else listed
        return data

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, problem={self.problem!r}, n={self.n})"
