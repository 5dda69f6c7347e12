"""What a problem gives to the solvers.

Only `name`, `sense` and `stop_values` are required. Every other method is an optional way to go
faster, further or closer to the paper.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal, Protocol, TypeVar

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.engine.space import Objective, Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import InputError, Skipped
from probegap.model.instance import Instance
from probegap.model.keys import Key
from probegap.model.registry import Registry

# One state's inner problem is solved exactly if that is predicted to take no longer than this.
ONE_STATE_SECONDS = 15.0


@dataclass(frozen=True)
class Inner:
    """One way to find the best solution once probing has stopped. It may raise `Skipped`."""

    values: Callable[[States], Floats]
    solution: Callable[[States], Any]  # For one state, by item name.
    seconds: float  # For each state.
    approximation: str = ""


@dataclass(frozen=True)
class Payoff:
    """What a set policy ends with, given the outcomes of the `drawn` items."""

    values: Callable[[States], Floats]
    drawn: Mask
    seconds: float
    approximation: str = ""
    setup_seconds: float = 0.0


@dataclass(frozen=True)
class Stage:
    """A second stage other than the best solution. `solution` gets the problem as observed."""

    payoffs: list[Payoff]
    solution: Callable[[Any, States], Any]
    description: str


@dataclass(frozen=True)
class Rounding:
    """The outliers that the paper's LP picks, which are then probed."""

    probed: Mask
    lp_value: float
    rest: float  # The objective on the unprobed items alone.
    fallback: str = ""  # What replaced the rounding, if it missed a bound.
    centres: tuple[int, ...] = ()
    missed: tuple[float, float] | None = None  # The cost and `rest` that the fallback replaced.


class SetFunction(Protocol):
    """A closed form for the reward of any set, and for each item's gain on joining it."""

    def reward(self, chosen: Mask) -> float: ...

    def gains(self, chosen: Mask) -> Floats: ...


class Problem:
    name: ClassVar[str]
    sense: ClassVar[Literal["max", "min"]]
    keys: ClassVar[Mapping[str, Key]] = {}
    item_keys: ClassVar[Mapping[str, Key]] = {}
    # Whether the objective depends only on each item's keys and on what is known of its value.
    # Identical items are then interchangeable, and a certain one gains nothing from a probe.
    symmetric: ClassVar[bool] = False
    on_points: ClassVar[bool] = False
    uses_every_sample: ClassVar[bool] = False
    # The multiple of the budget that the paper's rounding may spend; 0 if it has no LP.
    lp_factor: ClassVar[int] = 0
    lp_is_bound: ClassVar[bool] = True
    # Whether probing and building the solution interleave.
    interleaved = False

    def __init__(self, instance: Instance) -> None:
        self.instance, self.n, self.names = instance, instance.n, instance.names
        self.probed_only: bool = instance.keys.get("selection") == "probed"
        self.sign = 1.0 if self.sense == "max" else -1.0
        items = instance.items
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

    def known(self, states: States) -> Floats:
        """Each item's value in each state: what was seen, or else its mean."""
        return self.values[np.arange(self.n), states]

    def item_array(self, key: str) -> Floats:
        return np.array([item.keys[key] for item in self.instance.items], dtype=float)

    def named(self, items: Ints | Mask) -> list[str]:
        return [self.names[item] for item in np.arange(self.n)[items]]

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    def variant(self: "AnyProblem", **keys: Any) -> "AnyProblem":
        return type(self)(self.instance.with_keys(**keys))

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

    def stop_values(self, states: States) -> Floats:
        """The expected objective of the best solution, for each state."""
        raise NotImplementedError

    def stop_solution(self, state: States) -> Any:
        raise InputError(f"{self.name} does not define stop_solution, so it cannot name a solution")

    def stop_seconds(self) -> float:
        return 2e-8 * self.n

    def inners(self, probed: Mask | None = None) -> list[Inner]:
        """Ways to solve the inner problem, best first, for states with these items probed."""
        return [Inner(self.stop_values, self.stop_solution, self.stop_seconds())]

    def payoffs(self, probed: Mask) -> list[Payoff]:
        inners = self.inners(probed)
        return [Payoff(i.values, probed, i.seconds, i.approximation) for i in inners]

    def inner_within(self, seconds: float, probed: Mask | None = None) -> list[Inner]:
        """The ways that take at most this long for a state, or else the fastest."""
        inners = self.inners(probed)
        return [i for i in inners if i.seconds <= seconds] or [min(inners, key=lambda i: i.seconds)]

    def solution(self, state: States) -> Any:
        *first, last = self.inner_within(ONE_STATE_SECONDS, state != self.outcomes.counts)
        for inner in first:
            try:
                return inner.solution(state)
            except Skipped:
                continue
        return last.solution(state)

    def realised(self, solution: Any, values: Floats) -> float:
        """The objective that a solution turns out to have, once every value is known."""
        raise InputError(f"{self.name} does not define realised, so a plan cannot be replayed")

    def objective(self) -> Objective:
        """The exact stop rewards, for the engine."""
        inner = min((i for i in self.inners() if not i.approximation), key=lambda i: i.seconds)
        return Objective(lambda states: self.sign * inner.values(states), inner.seconds)

    @cached_property
    def groups(self) -> list[Ints]:
        """The items, with interchangeable ones together."""
        found: dict[object, list[int]] = {}
        for index, item in enumerate(self.instance.items):
            same = (item.cost, item.values.tobytes(), item.probs.tobytes(), repr(item.keys))
            found.setdefault(same if self.symmetric else index, []).append(index)
        return [np.array(group) for group in found.values()]

    @cached_property
    def worth_probing(self) -> Mask:
        return (self.outcomes.counts > 1) | self.probed_only | (not self.symmetric)

    def spaces(self) -> list[Space]:
        """Exact methods that use this problem's structure, beside the general ones."""
        return []

    def closed_form(self) -> SetFunction | None:
        return None

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        """Named, proven bounds on the soft optimum that stay cheap at any size."""
        yield from ()

    def gain_caps(self) -> Floats | None:
        """For each item, the most that probing it can gain in expectation, from any state."""
        return None

    def greedy_target(self) -> "Problem | None":
        """The submodular problem on which the paper's greedy runs, if it has one."""
        return None

    def lp_seconds(self) -> float:
        return 0.0

    def lp_bound(self, budget: float) -> float:
        raise NotImplementedError

    def rounding(self, budget: float) -> Rounding:
        raise NotImplementedError

    def paper_stage(self, rounding: Rounding) -> Stage | None:
        """The paper's second stage after its rounding; None where that is the best solution."""
        return None


AnyProblem = TypeVar("AnyProblem", bound=Problem)
PROBLEMS: Registry[type[Problem]] = Registry("problem")


def register_problem(problem: type[AnyProblem]) -> type[AnyProblem]:
    """Class decorator that makes a problem available by its `name`."""
    if getattr(problem, "sense", None) not in ("max", "min") or not hasattr(problem, "name"):
        raise InputError(f"{problem.__name__} needs a name, and a sense of 'max' or 'min'")
    PROBLEMS.add(problem.name, problem)
    return problem


def problem_of(instance: Instance) -> Problem:
    return PROBLEMS[instance.problem](instance)
