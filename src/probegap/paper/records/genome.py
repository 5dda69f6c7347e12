"""An instance as a vector of reals that an optimiser can move freely.

The shape stays fixed along one run: how many outcomes, which points, which elements. Restarts and
mutations change it.
"""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, ClassVar

import numpy as np

from probegap.model.arrays import Floats
from probegap.model.errors import located
from probegap.model.instance import TESTS, Instance, Item, NoisyTest
from probegap.model.keys import Key, read_keys
from probegap.model.metric import shortest_paths
from probegap.model.rules import Terms
from probegap.problems import PROBLEMS

Data = dict[str, Any]
Rng = np.random.Generator

COST_STEP, APART = 0.05, 1e-4


@dataclass(frozen=True)
class Goal:
    """Maximise the gap of `solver` against `against`."""

    problem: str
    n: int
    budget: float
    solver: str = "best_set"
    against: str = "adaptive_hard"
    outcomes: int = 3
    unit_costs: bool = True
    keys: dict[str, Any] = field(default_factory=dict)
    price: float = 0.0
    # The keys of the constraints, for the instance and for each item. The search keeps to them.
    rules: dict[str, Any] = field(default_factory=dict)
    item_rules: tuple[dict[str, Any], ...] = ()
    # Each has its name, cost, rules, number of readings and item. Its likelihoods are searched.
    tests: tuple[dict[str, Any], ...] = ()

    largest_gene: ClassVar[float] = 9.0  # Numbers reach sinh(9), about 4,000.

    @property
    def terms(self) -> Terms:
        return Terms(self.budget, self.price)

    @property
    def has_further_rules(self) -> bool:
        return bool(self.price or self.budget == math.inf or self.item_rules)

    @property
    def dearest(self) -> float:
        """The most that a probe may cost, where costs are searched too."""
        return self.budget if self.budget < math.inf else 1.0

    @property
    def cheapest(self) -> float:
        """As a share of the dearest. Under a price, the worst instances have free probes."""
        return 0.0 if self.price else COST_STEP

    @property
    def least_chance(self) -> float:
        return 0.001


def name_of(index: int) -> str:
    return f"i{index + 1}"


def rules_of(instance: Instance) -> dict[str, Any]:
    """The fields of a goal that keeps an instance's constraints and tests, under plain names."""
    if not instance.constraints and not instance.tests:
        return {}
    names = [*map(name_of, range(instance.n)), *(f"t{at + 1}" for at in range(len(instance.tests)))]
    own = []
    for at, probe in enumerate(instance.probes):
        needs = [names[i] for rule in instance.constraints for i in rule.needs(at)]
        own.append({**probe.rules, **({"after": needs} if "after" in probe.rules else {})})
    tests = tuple(
        {"name": names[at], "cost": test.cost, "rules": own[at]}
        | {"readings": len(test.probs), "of": test.of}
        for at, test in enumerate(instance.tests, instance.n)
    )
    return {"rules": dict(instance.rules), "item_rules": tuple(own[: instance.n]), "tests": tests}


def _with_likelihoods(data: Data, goal: Goal, rng: Rng) -> Data:
    """Each test keeps its own if they still fit its item, and else gets random ones."""
    tests = []
    for test, old in zip_longest(goal.tests, data.get(TESTS, [])[: len(goal.tests)]):
        count = len(data["items"][test["of"]]["values"])
        rows = rng.dirichlet([0.7] * test["readings"], count).tolist()
        tests.append(old if old and len(old["likelihoods"]) == count else {"likelihoods": rows})
    return data | {TESTS: tests} if tests else data


def distances_of(data: Data) -> list[list[float]]:
    """The metric of an instance under search. Empty if its problem has none."""
    return data.get("distances", []) if PROBLEMS[data["problem"]].on_points else []


def _amounts(rng: Rng, count: int) -> list[float]:
    return np.sinh(np.maximum(rng.normal(1.5, 1.2, count), 0.05)).tolist()


def real_keys(problem: str, item: Data) -> list[str]:
    """The keys of an item that the search may move. Others are counts, names or lists."""
    keys = PROBLEMS[problem].item_keys
    return [name for name, key in keys.items() if name in item and key.is_real(item[name])]


def _random_item(goal: Goal, rng: Rng, points: int, own_keys: Data) -> Data:
    count = int(rng.integers(min(2, goal.outcomes), goal.outcomes + 1))
    count = 1 if rng.random() < 0.05 else min(count, points or count)
    values = rng.choice(points, count, replace=False).tolist() if points else _amounts(rng, count)
    numeric = {key: _amounts(rng, 1)[0] for key in real_keys(goal.problem, own_keys)}
    cost = 1.0 if goal.unit_costs else rng.uniform(0.2, 1) * goal.dearest
    return {
        "cost": cost,
        **own_keys,
        **numeric,
        "values": values,
        "probs": rng.dirichlet([2] * count).tolist(),
    }


def _as_read(given: Data, keys: Mapping[str, Key], problem: str) -> Data:
    plain = {
        key: own.tolist() if isinstance(own, np.generic) else own for key, own in given.items()
    }
    with located(f"task=search makes instances with random_keys of {problem}"):
        return read_keys(plain, keys)


def _random_items(goal: Goal, rng: Rng, points: int) -> tuple[Data, list[Data]]:
    kind = PROBLEMS[goal.problem]
    keys, columns = kind.random_keys(np.full(goal.n, 3.0), rng)
    own = [{key: column[i] for key, column in columns.items()} for i in range(goal.n)]
    items = [
        _random_item(goal, rng, points, _as_read(each, kind.item_keys, kind.name)) for each in own
    ]
    return _as_read(keys | goal.keys, kind.keys, kind.name), items


def random_shape(goal: Goal, rng: Rng) -> Data:
    kind = PROBLEMS[goal.problem]
    points = int(rng.integers(3, max(5, min(goal.n + 3, 8)) + 1)) if kind.on_points else 0
    keys, items = _random_items(goal, rng, points)
    data = {"problem": goal.problem, **keys, "items": items}
    if "capacity" in data and PROBLEMS.is_built_in(goal.problem):
        data["capacity"] = float(rng.integers(3, 11))
    if points:
        places = rng.uniform(0, 8, (points, int(rng.integers(1, 4))))
        data["distances"] = np.linalg.norm(places[:, None] - places, axis=2).tolist()
    return _with_likelihoods(data | goal.keys, goal, rng)


def mutated(parent: Data, goal: Goal, rng: Rng) -> Data:
    """Grow a smaller instance to the goal's size, or change one item of a full one."""
    data = copy.deepcopy(parent)
    items, points = data["items"], len(distances_of(data))
    keys, fresh = _random_items(goal, rng, points)
    structure = [_structure_of(goal, item) for item in fresh]
    if len(items) == goal.n and rng.random() < 0.7:
        items.pop(rng.integers(goal.n))
    if len(items) < goal.n and not points and rng.random() < 0.4:
        # A negligible item usually keeps the smaller instance's gap, which the climb can build on.
        slight = fresh.pop()
        slight |= {k: 0.01 * slight[k] for k in real_keys(goal.problem, slight) if k != "size"}
        items.append(slight | {"values": [0.01 * value for value in slight["values"]]})
    while len(items) < goal.n:
        items.append(
            copy.deepcopy(items[rng.integers(len(items))])
            if items and rng.random() < 0.5
            else fresh.pop()
        )
    item = items[rng.integers(goal.n)]
    if points and points < 10 and rng.random() < 0.4:  # Give one outcome a point of its own.
        outcome = rng.integers(len(item["values"]))
        twin = [*range(points), item["values"][outcome]]
        apart = 0.01 * (1 - np.eye(points + 1))
        data["distances"] = (np.array(data["distances"])[np.ix_(twin, twin)] + apart).tolist()
        item["values"][outcome] = points
    elif len(item["values"]) < goal.outcomes and rng.random() < 0.5:
        unused = [point for point in range(points) if point not in item["values"]]
        if unused or not points:
            item["values"].append(int(rng.choice(unused)) if points else _amounts(rng, 1)[0])
            item["probs"] = [0.97 * p for p in item["probs"]] + [0.03]
    # Such keys make sense only together, as a graph's edges do, so they are kept or replaced whole.
    if any(structure):
        if len(parent["items"]) == goal.n and rng.random() < 0.6:
            keys, structure = {}, [_structure_of(goal, item) for item in parent["items"]]
        data |= keys | {"items": [item | own for item, own in zip(items, structure, strict=True)]}
    return _with_likelihoods(data, goal, rng)


def _structure_of(goal: Goal, item: Data) -> Data:
    """Its keys that are counts or names."""
    others = PROBLEMS[goal.problem].item_keys.keys() - real_keys(goal.problem, item)
    return {key: own for key, own in item.items() if key in others and not isinstance(own, list)}


class Genome:
    def __init__(self, shape: Data, goal: Goal) -> None:
        self.shape, self.goal, first = shape, goal, shape["items"][0]
        kind = PROBLEMS[goal.problem]
        self.numeric = real_keys(goal.problem, first)
        self.pairs = np.triu_indices(len(distances_of(shape)), 1)
        self.on_points = kind.on_points

    def start(self) -> Floats:
        genes = (
            [np.arcsinh(np.array(self.shape["distances"])[self.pairs])] if self.on_points else []
        )
        for item in self.shape["items"]:
            amounts = [item[key] for key in self.numeric] + (
                [] if self.on_points else item["values"]
            )
            least = self.goal.least_chance
            logs = np.log(np.maximum(np.array(item["probs"]) - least, least / 100))
            cost = [] if self.goal.unit_costs else [4 * item["cost"] / self.goal.dearest]
            genes += [np.arcsinh(amounts), logs[1:] - logs[0], np.array(cost)]
        for test in self.shape[TESTS] if self.goal.tests else ():
            genes.append(np.log(np.maximum(test["likelihoods"], 1e-4)).ravel())
        return np.concatenate(genes)

    def instance(self, genes: Floats) -> Instance:
        """Valid by construction, so it skips the checks that a file goes through."""
        amounts, at = np.sinh(np.clip(genes, 0, self.goal.largest_gene)), len(self.pairs[0])
        weights, goal = np.exp(np.clip(genes, -30, 30)), self.goal
        keys = {
            key: value
            for key, value in self.shape.items()
            if key not in ("problem", "items", "format", "budget", *goal.rules)
            and not (goal.tests and key == TESTS)
        }
        if self.on_points:
            upper = np.zeros((len(keys["distances"]),) * 2)
            upper[self.pairs] = amounts[:at]
            keys["distances"] = shortest_paths(upper + upper.T).tolist()
        items, orders = [], []
        for index, item in enumerate(self.shape["items"]):
            count, cost = len(item["values"]), 1.0
            own = {key: item[key] for key in PROBLEMS[goal.problem].item_keys if key in item}
            own |= {key: float(amounts[at + offset]) for offset, key in enumerate(self.numeric)}
            at += len(self.numeric)
            values = np.array(item["values"], float) if self.on_points else amounts[at : at + count]
            at += 0 if self.on_points else count
            probs = np.append(1.0, weights[at : at + count - 1])
            probs = probs * ((1 - count * goal.least_chance) / probs.sum()) + goal.least_chance
            at += count - 1
            if not goal.unit_costs:
                share = min(1.0, max(goal.cheapest, round(genes[at] / 4 / COST_STEP) * COST_STEP))
                cost, at = round(share * goal.dearest, 10), at + 1
            if goal.tests and not self.on_points:  # Equal values would merge, and their rows too.
                values = values + APART * np.arange(count)
            orders.append(order := values.argsort())
            rules = goal.item_rules[index] if goal.item_rules else {}
            items.append(Item(name_of(index), cost, values[order], probs[order], own, rules))
        tests = []
        for test in goal.tests:
            of, size = test["of"], len(orders[test["of"]]) * test["readings"]
            table = weights[at : (at := at + size)].reshape(-1, test["readings"])[orders[of]]
            table = table / table.sum(axis=1, keepdims=True)
            shows = np.arange(float(test["readings"])), items[of].probs @ table
            about = {"rules": test["rules"], "of": of, "likelihoods": table}
            tests.append(NoisyTest(test["name"], test["cost"], *shows, **about))
        return Instance(
            goal.problem,
            tuple(items),
            keys,
            on_points=self.on_points,
            rules=goal.rules,
            tests=tuple(tests),
        )
