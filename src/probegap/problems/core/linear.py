"""Problems whose objective is a sum: each item's value times its share in the solution.

The stop value is then V(x) = max (or min) over solutions s of s·x, at the known values x. All else
follows from one method that finds the best s.
"""

import math
import time
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.scenarios.groups import Groups
from probegap.model.arrays import Floats, Mask, States
from probegap.problems.core import guards
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.hindsight import Hindsight, item_by_item, value_swings
from probegap.problems.core.joint import JointStage, member_seconds
from probegap.problems.core.probe_gains import ProbeGains, mean_excess
from probegap.problems.core.problem import Problem
from probegap.runtime import clock, cost

TIMED_CALLS, SLOW = 5, 3.0
CALLS_PER_ITEM = 1.3  # For one state's gains. An item whose share can change takes more than one.


class LinearProblem(Problem):
    """A subclass gives `name`, `sense` and `best`. docs/extending.md works through an example."""

    linear_in_values = True
    objective_has_values_unit = True

    def best(self, values: Floats) -> Any:
        """Each item's share, from 0 to 1, in the best solution. The values may be negative."""
        raise NotImplementedError(f"{self.name} does not define best")

    def best_of_many(self, values: Floats) -> Floats:
        """The same for each row of values."""
        shares, watch = np.empty(values.shape), clock.current()
        for row, own in enumerate(values.copy()):
            watch.check()
            shares[row] = guards.one_share_each(self.name, self.best(own), self.n)
        return guards.checked_shares(self.name, self.sign * values, shares)

    def stop_values(self, states: States) -> Floats:
        return self._totals(self.known(states))

    def _totals(self, values: Floats) -> Floats:
        return (self.best_of_many(values) * values).sum(axis=1)

    def stop_solution(self, state: States) -> Any:
        return self.solution_at(self.known(state))

    def solution_at(self, values: Floats) -> Any:
        """A list of names, or a mapping of names to shares if some share is not whole."""
        shares = self.best_of_many(values[None, :])[0]
        names, used = self.named(shares > 0), shares[shares > 0]
        return names if (used == 1).all() else dict(zip(names, used.tolist(), strict=True))

    def realised(self, solution: Any, values: Floats) -> float:
        shares = solution if isinstance(solution, dict) else dict.fromkeys(solution, 1.0)
        return math.fsum(share * values[self.index_of[name]] for name, share in shares.items())

    def stop_seconds(self) -> float:
        return self._call_seconds

    @cached_property
    def _call_seconds(self) -> float:
        """The listed price, unless `best` is clearly slower, and would then overrun every limit."""
        listed, quickest = cost.seconds(python_call=1, numpy_digit=10 * self.n), math.inf
        for _ in range(TIMED_CALLS):
            start = time.perf_counter()
            self.best(self.means.copy())
            if (quickest := min(quickest, time.perf_counter() - start)) < SLOW * listed:
                return listed
        return listed * SLOW ** math.ceil(math.log(quickest / listed, SLOW))

    def gain_caps(self) -> Floats:
        return mean_excess(self.values, self.means, self.outcomes)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        ends = np.array([item.values[-1 if self.sign > 0 else 0] for item in self.instance.items])
        yield "every item at its best value", float(self._totals(ends[None, :])[0])

    @cached_property
    def worth_probing(self) -> Mask:
        return self.outcomes.counts > 1

    def abilities(self) -> Abilities:
        return Abilities(
            probe_gains=self._probe_gains,
            hindsight=self._hindsight,
            joint_stages=self._at_means,
            weighted_sum=True,
        )

    def _at_means(self) -> list[JointStage]:
        def solution(group: Groups) -> Any:
            return self.solution_at(group.means()[0])

        times = self.stop_seconds(), member_seconds(self.n)
        return [JointStage(lambda groups: self._totals(groups.means()), solution, *times)]

    def _hindsight(self) -> Hindsight:
        def least(_: States, losses: Floats) -> tuple[Floats, Floats]:
            shares = self.best_of_many(-self.sign * losses)
            return (shares * losses).sum(axis=1), shares

        solve = item_by_item(-self.sign * self.values, self.outcomes, least)
        seconds = self.stop_seconds() + cost.seconds(numpy_digit=3 * self.n)
        swings = value_swings(self.values, self.outcomes, 2)
        return Hindsight("the best solution at changed values", solve, seconds, swings)

    def _probe_gains(self) -> ProbeGains:
        each = self.stop_seconds() + cost.seconds(copied_digit=self.n)
        calls = 1 + CALLS_PER_ITEM * self.n * max(1.0, self.outcomes.counts.mean() / 4)
        return ProbeGains(self._gains, calls * each)

    def _gains(self, states: States, wanted: Mask) -> Floats:
        """A gain is the mean of how far V lies above its tangent at the current solution.

        An item's share can only rise with its reward. So we try its values from each far end
        inwards, and stop at the first that leaves its share as it is.
        """
        known, gains = self.known(states), np.zeros(states.shape)
        shares = self.best_of_many(known)
        # The mean stands among the outcomes with weight −1, as in the definition of a gain.
        weights = np.pad(self.outcomes.probs, ((0, 0), (0, 1)))
        weights[np.arange(self.n), self.outcomes.counts] = -1.0
        for way in (1.0, -1.0):
            rewards = np.where(weights != 0, way * self.sign * self.values, -np.inf)
            rows, items = np.nonzero(wanted & (shares != (way > 0)))
            for digits in np.argsort(-rewards, axis=1, kind="stable").T:
                beyond = rewards[items, digits[items]] > way * self.sign * known[rows, items]
                rows, items = rows[beyond], items[beyond]
                if not len(rows):
                    break
                changed, each = known[rows], np.arange(len(rows))
                changed[each, items] = self.values[items, digits[items]]
                moved = self.best_of_many(changed) - shares[rows]
                above = self.sign * (moved * changed).sum(axis=1)
                gains[rows, items] += weights[items, digits[items]] * above
                rows, items = rows[moved[each, items] != 0], items[moved[each, items] != 0]
        return gains
