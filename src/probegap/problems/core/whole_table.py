"""A problem's whole table of stop rewards, which some fill far faster than state by state.

A small table is made once and kept. It then answers for every state and every set, at any budget.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from probegap.engine.outcomes import Outcomes, product, strides_of
from probegap.engine.space import Objective
from probegap.engine.table.full import set_rewards
from probegap.engine.table.table_kernels import decode
from probegap.model.arrays import Floats, Mask
from probegap.problems.core.problem import Problem
from probegap.problems.core.second_stage import fastest_exact
from probegap.runtime import cost

KEPT_SECONDS = 0.002


@dataclass(frozen=True)
class WholeTable:
    outcomes: Outcomes
    make: Callable[[], Floats]
    seconds_each: float

    @classmethod
    def state_by_state(cls, problem: Problem) -> "WholeTable":
        """Even so, one small table is far quicker than scoring each set apart."""
        outcomes, stage = problem.outcomes, fastest_exact(problem.second_stages())

        def make() -> Floats:
            states = decode(outcomes.counts, 0, int(product(outcomes.counts + 1)))
            return problem.sign * stage.values(states)

        return cls(outcomes, make, stage.seconds + cost.seconds(state_digit=problem.n))

    @cached_property
    def is_kept(self) -> bool:
        return product(self.outcomes.counts + 1) * self.seconds_each <= KEPT_SECONDS

    @cached_property
    def _table(self) -> Floats:
        return self.make()

    @cached_property
    def _sets(self) -> Floats:
        return set_rewards(self._table, self.outcomes)

    def shortcut(self, objective: Objective) -> Objective:
        objective = replace(objective, whole_table=self.make, whole_table_seconds=self.seconds_each)
        if not self.is_kept:
            return objective
        strides = strides_of(self.outcomes.counts + 1)
        return replace(
            objective,
            rewards=lambda states: self._table[states @ strides],
            whole_table=lambda: self._table.copy(),
        )

    @property
    def set_formula(self) -> "Callable[[], WholeTable] | None":
        return (lambda: self) if self.is_kept else None

    def reward(self, chosen: Mask) -> float:
        return float(self._sets[chosen @ (1 << np.arange(len(chosen)))])

    def gains(self, chosen: Mask) -> Floats:
        bits = 1 << np.arange(len(chosen))
        return np.asarray(self._sets[chosen @ bits | bits] - self._sets[chosen @ bits])
