"""What a problem may offer beyond its objective. Each ability is a small protocol of its own.

A solver asks `problem.abilities()` for the one that it needs, and never asks which problem it has.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from probegap.engine.space import Objective, RewardAndSpend, Space, Work
from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import Rules
from probegap.problems.core.hindsight import Hindsight
from probegap.problems.core.joint import JointStage, ScenarioModel
from probegap.problems.core.probe_gains import ProbeGains
from probegap.problems.core.second_stage import SecondStage

# Maps the probed digits and the sizes of the placed items to ("probe" or "place", item), or None.
Mover = Callable[[States, Mapping[int, float]], tuple[str, int] | None]
# Maps the rules and the seconds allowed to a proven bound on the reward and its name, or to None.
OwnBound = Callable[[Rules, float], tuple[str, float] | None]


class SetFormula(Protocol):
    """A closed form for the reward of probing any set, and for each item's gain on joining it."""

    def reward(self, chosen: Mask) -> float: ...

    def gains(self, chosen: Mask) -> Floats: ...


@runtime_checkable
class KnowsLosses(Protocol):
    """A set formula that also says at once what each member's leaving would lose."""

    def losses(self, chosen: Mask) -> Floats: ...


@dataclass(frozen=True)
class Rounding:
    """The items that the paper's LP leaves out as outliers. These are the ones to probe."""

    probed: Mask
    lp_value: float
    fallback: str = ""  # What replaced the rounding, if it missed one of its guarantees.
    centres: tuple[int, ...] = ()
    missed: "Rounding | None" = None  # What the fallback replaced.


@dataclass(frozen=True)
class PaperStage:
    """A second stage that the paper prescribes in place of the best solution.

    `ways` gets the problem, because a user may see a value that the model does not hold, and the
    solution is then built on a copy of the problem that holds it.
    """

    description: str
    ways: Callable[[Any], list[SecondStage]]


class OutlierLP(Protocol):
    """The paper's linear program. It may ignore items, as outliers, at the cost of probing them."""

    spend_factor: int  # The rounded set costs at most this many times the budget.
    bounds_optimum: bool  # Whether the program's value bounds the soft optimum.

    def seconds(self) -> float: ...

    def value(self, budget: float) -> float: ...

    def rounding(self, budget: float) -> Rounding: ...

    def paper_stage(self, rounding: Rounding) -> PaperStage | None:
        """The solution that the paper's proof builds, or None if that is the best one."""

    def printed_stage(self, rounding: Rounding) -> PaperStage | None:
        """The solution that the printed algorithm returns, or None if that is the best one."""


class PricedMoves(Protocol):
    """Good policies of probing and placing, one for each price on probes."""

    rounding: str  # How sizes were rounded, if they were. `solve` then only estimates the reward.

    def seconds(self) -> float:
        """For each price."""

    def solve(self, price: float, budget: float) -> RewardAndSpend:
        """`budget` is a hard one, and may be infinite."""

    def mover(self, price: float, budget: float) -> Mover: ...

    def player(self, price: float, budget: float) -> Callable[[States], Floats]:
        """Maps worlds to what the policy really earns in each."""


class Interleaving(Protocol):
    """For a problem whose solution is built by placing items, between the probes."""

    def priced_moves(self, seconds: float, budget: float) -> PricedMoves:
        """As fine as this much time for each price allows, under this hard budget."""

    def placing_seconds(self, probes: int) -> float:
        """The time to place optimally after any so many probes, for all such states together."""

    def blind_orders(self) -> list[SecondStage]:
        """Fixed orders of placing that need no probe."""

    def best_blind_order(self) -> tuple[Work, Callable[[], tuple[list[str], float]]]:
        """What finding the best such order takes, and the function that gives it and its value."""

    def best_move(
        self, state: States, placed: Mapping[int, float], price: float, budget: float | None
    ) -> tuple[str, int] | None:
        """The optimal ("probe" or "place", item). With no budget, it only places."""

    def move_after_probes(
        self, state: States, placed: Mapping[int, float], optimally: bool
    ) -> tuple[str, int] | None:
        """The next placement of a policy that has finished probing."""

    def move_in_order(
        self, order: list[str], placed: Mapping[int, float]
    ) -> tuple[str, int] | None:
        """The next placement of a policy that goes through `order` whatever happens."""


class Metric(Protocol):
    """For a problem whose values are points."""

    point_count: int
    sites: Ints

    @property
    def distances(self) -> Floats:
        """Expected distances between all points, followed by all unprobed items."""


class BestValuePolicies(Protocol):
    """Optimal policies that need only the best value so far, and so accept any observed value."""

    def work(self, question: Any, budget: float) -> Work: ...

    def rule(self, price: float, budget: float) -> Callable[[Mask, float], int]: ...


@dataclass(frozen=True)
class TestModel:
    """What a solver needs to work on an instance with tests. Each `Any` is a `Problem`."""

    outcomes: TestedOutcomes
    plain: Any  # The same items, with no tests.
    # Those, each at the cost of its cheapest probe or test. No policy with tests beats one there.
    with_perfect_tests: Callable[[], Any]
    # Maps a set to a problem without tests and a set of equal value in it, where that is quick.
    equivalent_set: Callable[[Mask], tuple[Any, Mask] | None]


@dataclass(frozen=True)
class Abilities:
    """This is made on each request, so whatever is slow to build stands behind a function."""

    # Exact methods that use the problem's structure, to be tried beside the general ones.
    spaces: Callable[[], list[Space]] = list
    # Adds a faster way to fill the full state table than one state at a time.
    table_shortcut: Callable[[Objective], Objective] | None = None
    set_formula: Callable[[], SetFormula] | None = None
    # The keys of the variant on which the paper's greedy runs, where the objective is submodular.
    greedy_variant: Mapping[str, Any] | None = None
    outlier_lp: OutlierLP | None = None
    # A second stage that solves the probed and the unprobed items apart, with k centres each.
    doubled_centres: Callable[[Rounding], PaperStage] | None = None
    interleaving: Interleaving | None = None
    metric: Metric | None = None
    best_value_policies: Callable[[], BestValuePolicies] | None = None
    # These two take the solvers for large instances past the sizes that their general ways reach.
    probe_gains: Callable[[], ProbeGains] | None = None
    hindsight: Callable[[], Hindsight] | None = None
    hard_bound: OwnBound | None = None
    set_bound: OwnBound | None = None
    # For scenarios, where solving at the means is wrong or slow.
    joint_stages: Callable[[], list[JointStage]] | None = None
    # Whether the objective is Σ cᵢxᵢ for each solution, with cᵢ ≥ 0, and cᵢ ≤ 1 if it is maximised.
    weighted_sum: bool = False
    picks_one: bool = False  # Whether the solution is one item, and the objective its value.
    scenarios: ScenarioModel | None = None  # If the items are not independent.
    tests: TestModel | None = None
