"""A faster pass over a large full table whose items all have two outcomes."""

import threading
from functools import cached_property, reduce
from types import ModuleType

import numpy as np

from probegap.engine import clock
from probegap.engine.kernels import for_each
from probegap.engine.outcomes import Chooser, Outcomes, with_slack
from probegap.engine.space import Objective
from probegap.engine.table import Table
from probegap.model.arrays import Floats

FEWEST_ITEMS = 13  # Below this, a pass is over before another kernel would load.
LEAST_CHANCE = 1e-100  # Of any state. Values are multiplied by it, and must not underflow.


def table_for(outcomes: Outcomes, objective: Objective) -> Table:
    suits = outcomes.n >= FEWEST_ITEMS and (outcomes.counts == 2).all()
    if suits and outcomes.probs[:, :2].min(axis=1).prod() >= LEAST_CHANCE:
        return TwoPointTable(outcomes, objective)
    return Table(outcomes, objective)


def _kernels() -> ModuleType:
    with clock.paused():
        from probegap.engine import two_point_kernel

    return two_point_kernel


def _state_chances(probs: Floats) -> Floats:
    by_digit = np.column_stack([probs[:, :2], np.ones(len(probs))])
    return reduce(lambda chances, item: np.outer(chances, item).ravel(), by_digit, np.ones(1))


class TwoPointTable(Table):
    """It holds the weighted values that `two_point_kernel.py` defines."""

    @cached_property
    def _chances(self) -> list[Floats]:
        """Of the blocks, of a block's leaves, and of a leaf's states."""
        return list(map(_state_chances, np.split(self.outcomes.probs, [self._layout.leading, -3])))

    def sweep(self, table: Floats, price: float, budget: float) -> None:
        layout, fill, solve = self._layout, self._filler, _kernels().solve_block
        limit, size, own = with_slack(budget), layout.block_size, threading.local()
        stop = None if fill else self._stop_table().reshape(-1, size)
        block_chances, leaf_chances, chances_in_leaf = self._chances
        shared = (
            limit, price, self.outcomes.costs, layout.strides, layout.leaf_opens, layout.leaf_costs,
            leaf_chances, layout.costs_in_leaf, chances_in_leaf,
        )  # fmt: skip

        def rewards_of(block: int) -> Floats:
            if stop is not None:
                return stop[block]
            if not hasattr(own, "rewards"):  # One buffer a thread stays in its core's cache.
                own.rewards = np.empty(size)
            assert fill
            fill(layout.digits[block], own.rewards)
            return own.rewards

        def solve_block(block: int) -> None:
            about = layout.digits[block], layout.costs[block], block_chances[block]
            solve(table, block * size, rewards_of(block), *about, *shared)

        for wave in layout.waves:
            for_each(solve_block, wave[layout.costs[wave] <= limit].tolist())

    def _chooser(self, table: Floats, price: float, budget: float) -> Chooser:
        self.sweep(table, price, budget)
        outcomes, best_moves = self.outcomes, _kernels().best_moves
        shared = with_slack(budget), price, outcomes.probs, outcomes.costs, self._layout.strides
        return lambda states: best_moves(table, states, self._rewards(states), *shared)
