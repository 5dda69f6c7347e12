"""What a solver returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from probegap.engine.outcomes import Chooser
from probegap.evaluate.estimate import Estimate, mixture
from probegap.model.arrays import Mask, States
from probegap.problems import Problem
from probegap.problems.core.abilities import Mover


@dataclass(frozen=True)
class PurePolicy:
    """A deterministic policy, with its chance in a lottery. Its moves are built only on demand."""

    chooser: Callable[[], Chooser]
    chance: float = 1.0
    # Gives the solution for a state of the problem as observed. None means the best solution.
    decide: Callable[[Problem, States], Any] | None = None
    pricing: tuple[float, float] | None = None  # The price and hard budget that make it optimal.
    mover: Callable[[], Mover] | None = None  # Its moves, if it places items between its probes.
    probed: Mask | None = None  # If it is a set.


@dataclass(frozen=True)
class Result:
    """A solver's value and spend, and the policy behind them. A `Case` makes one."""

    estimate: Estimate  # Net of the price.
    spend: float | None = None
    probed: Mask | None = None
    detail: str = ""
    plans: tuple[PurePolicy, ...] = ()
    approximate_choice: bool = False  # Whether the probes were picked on an approximation.
    relaxed: bool = False  # Whether it is excused from the price, or solves an easier problem.
    one_draw: bool = False  # Whether it made random choices that are not among its plans.


def lottery_of(entries: list[tuple[float, Result]]) -> Result:
    """The chances are above 0, and add up to 1."""
    if len(entries) == 1:
        return entries[0][1]
    return Result(
        mixture([(chance, result.estimate) for chance, result in entries]),
        math.fsum(chance * (result.spend or 0.0) for chance, result in entries),
        detail=f"a lottery over {len(entries):,} policies",
        plans=tuple(
            replace(plan, chance=chance * plan.chance)
            for chance, result in entries
            for plan in result.plans
        ),
    )
