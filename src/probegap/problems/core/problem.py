"""The core that every problem shares."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.engine.space import Objective
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.keys import Key
from probegap.model.rules import Rules
from probegap.problems.core import guards
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.second_stage import SecondStage, best_solution, fastest_exact
from probegap.runtime import cost


class Problem:
    """An objective over random items, for one instance.

    A *state* says what is known. It is a row with one *digit* for each item: the position of the
    value that was seen among the item's sorted values, or the item's number of values while it is
    unprobed. A subclass gives `name`, `sense` and `stop_values`, and then has every solver but the
    paper's own. Everything else is optional; docs/extending.md works through an example.
    """

    name: ClassVar[str]
    sense: ClassVar[Literal["max", "min"]]
    keys: ClassVar[Mapping[str, Key]] = {}
    item_keys: ClassVar[Mapping[str, Key]] = {}
    # Whether two items with the same cost, distribution and keys can stand in for each other.
    symmetric: ClassVar[bool] = False
    # A plug-in's promise that a fixed solution's objective is linear in the values.
    linear_in_values: ClassVar[bool] = False
    allows_negative: ClassVar[bool] = False  # Whether values, and so the objective, may be.
    # Whether values are indices of points, and whether samples are kept without cutting them.
    on_points: ClassVar[bool] = False
    uses_every_sample: ClassVar[bool] = False
    objective_has_values_unit: ClassVar[bool] = False
    # Whether a larger value lowers the objective, as an item's size does a knapsack's profit.
    values_oppose_sense: ClassVar[bool] = False

    def __init__(self, instance: Instance) -> None:
        self.instance, items = instance, instance.probes
        self.n, self.names = len(items), [item.name for item in items]
        self.probed_only: bool = str(instance.keys.get("selection")) == "probed"
        self.sign = 1.0 if self.sense == "max" else -1.0
        counts = np.array([len(item.values) for item in items])
        probs = np.zeros((self.n, counts.max()))
        # By item and digit. The unprobed digit holds the mean.
        self.values = np.zeros((self.n, counts.max() + 1))
        for index, item in enumerate(items):
            probs[index, : counts[index]] = item.probs
            self.values[index, : counts[index]] = item.values
        self.means = (self.values[:, :-1] * probs).sum(axis=1)
        self.values[np.arange(self.n), counts] = self.means
        self.outcomes = Outcomes(counts, probs, np.array([item.cost for item in items], float))

    # What a problem defines.

    def stop_values(self, states: States) -> Floats:
        """For each state, the expected objective of the best solution if probing stops there."""
        raise NotImplementedError(f"{self.name} does not define stop_values")

    def stop_solution(self, state: States) -> Any:
        """That solution for one state, by item name."""
        raise InputError(f"{self.name} does not define stop_solution, so it cannot name a solution")

    def stop_seconds(self) -> float:
        """About how long `stop_values` takes for each state."""
        return cost.seconds(numpy_digit=self.n)

    def realised(self, solution: Any, values: Floats) -> float:
        """The objective that a solution turns out to have, once every value is known."""
        raise InputError(f"{self.name} does not define realised, so a plan cannot be replayed")

    @classmethod
    def check(cls, instance: Instance) -> list[str]:
        """Raise InputError where keys contradict each other. Return any notices."""
        return []

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        """Keys for a random instance, and for each item key a list with one entry an item."""
        return {}, {}

    def gain_caps(self) -> Floats | None:
        """For each item, the most that probing it can gain in expectation, from any state."""
        return None

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        """Proven bounds on the soft optimum, each with its name, that stay cheap at any size."""
        yield from ()

    def abilities(self) -> Abilities:
        """Ways to go faster, or to follow the paper, that only some problems have."""
        return Abilities()

    # Helpers for writing those.

    def known(self, states: States) -> Floats:
        """Each item's value in each state: what was seen, or else its mean."""
        return self.values[np.arange(self.n), guards.unsealed(states)]

    def item_array(self, key: str) -> Floats:
        return np.array([item.keys[key] for item in self.instance.items], dtype=float)

    def named(self, items: Ints | Mask) -> list[str]:
        return [self.names[item] for item in np.arange(self.n)[items]]

    def variant(self, **keys: Any) -> Self:
        return self.on_instance(self.instance.with_keys(**keys))

    def on_instance(self, instance: Instance) -> Self:
        return type(self)(instance)

    @cached_property
    def rules_of_probing(self) -> Rules:
        """The instance's own, before a run sets a budget or a price."""
        return Rules(self.outcomes.costs, self.instance.constraints)

    @cached_property
    def least_value(self) -> float:
        """The objective is never below this, before any price."""
        is_ours = type(self).__module__.startswith("probegap.")
        is_signed = self.allows_negative and (not is_ours or self.instance.has_negative_values)
        return -math.inf if is_signed else 0.0

    @cached_property
    def accepts_negative(self) -> bool:
        """Whether a negative value may be seen on this instance."""
        return self.allows_negative

    def shows_point(self, item: int) -> bool:
        return self.on_points and item < self.instance.n and not self.instance.items[item].signal

    def as_seen(self, item: int, value: float) -> float | int:
        """A value as a user gets it. Points and readings are whole numbers."""
        return int(value) if item >= self.instance.n or self.shows_point(item) else float(value)

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    # What the solvers derive from them.

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        """The ways to solve the second stage, best first, with these items probed or with any."""

        def values(states: States) -> Floats:
            given = guards.Sealed(states) if self._ignores_certain_probes else states.copy()
            return guards.checked_values(self.name, self.stop_values, given, self.allows_negative)

        return [SecondStage(values, self.stop_solution, self.stop_seconds())]

    def solution(self, state: States) -> Any:
        return best_solution(self.second_stages(state != self.outcomes.counts), state)

    def objective(self) -> Objective:
        """The exact rewards for stopping, in the form that the engine takes."""
        stage, shortcut = fastest_exact(self.second_stages()), self.abilities().table_shortcut
        plain = Objective(lambda states: self.sign * stage.values(states), stage.seconds)
        return shortcut(plain) if shortcut else plain

    @property
    def interleaved(self) -> bool:
        return self.abilities().interleaving is not None

    @cached_property
    def groups(self) -> list[Ints]:
        """The items, with interchangeable ones together."""
        if not self.symmetric:
            return list(np.arange(self.n)[:, None])
        groups = self.instance.identical_items()
        guards.check_symmetry(self.name, self.stop_values, self.outcomes, groups)
        return groups

    @cached_property
    def worth_probing(self) -> Mask:
        """False for the items whose probe is proven to change nothing."""
        return (self.outcomes.counts > 1) | (not self._ignores_certain_probes)

    @cached_property
    def _ignores_certain_probes(self) -> bool:
        """An objective that reads only `known` cannot tell whether a certain item was probed."""
        if not self.symmetric or self.outcomes.counts.min() > 1:
            return False
        return guards.reads_only_known(self.stop_values, self.outcomes)


class Derived(Problem):
    """A kind of problem on an instance whose probes depend on each other."""

    _SHARED = (
        "name",
        "sense",
        "keys",
        "item_keys",
        "on_points",
        "objective_has_values_unit",
        "allows_negative",
    )

    def __init__(self, instance: Instance, kind: type[Problem]) -> None:
        vars(self).update({name: getattr(kind, name) for name in self._SHARED})
        super().__init__(instance)
        self.plain = kind(instance.plain())
        self.least_value, self.accepts_negative = (
            self.plain.least_value,
            self.plain.accepts_negative,
        )
        # The positions of the items that the solution is about.
        self.chosen_from = np.flatnonzero([not item.signal for item in instance.items])

    def on_instance(self, instance: Instance) -> Self:
        return type(self)(instance, type(self.plain))

    def stop_solution(self, state: States) -> Any:
        return self.solution(state)

    def realised(self, solution: Any, values: Floats) -> float:
        return self.plain.realised(solution, values[self.chosen_from])
