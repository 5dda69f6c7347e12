"""A faster pass over a large full table whose items all have two outcomes."""

from functools import cache, cached_property
from itertools import compress
from types import ModuleType

import numpy as np

from probegap.engine import clock
from probegap.engine.kernels import for_each, thread_count
from probegap.engine.outcomes import Chooser, Outcomes, with_slack
from probegap.engine.space import Objective
from probegap.engine.table import Layout, Table, layout_of
from probegap.model.arrays import Floats

FEWEST_ITEMS = 13  # Below this, a pass is over before another kernel would load.
LEAST_CHANCE = 1e-100  # Of any state. Values are multiplied by it, and must not underflow.
BLOCK_STATES = 20_000  # A block and its rewards then fit in a core's own cache together.
BLOCKS_AT_ONCE = 243  # Between two looks at the clock.
FEWEST_SPLIT = 2  # A run of fewer items' blocks is over before another thread has woken.
LINE = 8  # The numbers in a line of the cache.

Run = tuple[int, int]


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
    chances = np.ones(1)
    for low, high in probs[::-1, :2].tolist():
        chances = np.concatenate([chances * low, chances * high, chances])
    return chances


@cache
def _steps(leading: int, threads: int) -> list[list[Run]]:
    """Runs of blocks, of which each step's are independent.

    Going through a run in order finds most children still in the cache, so the runs are as long as
    will give every thread one. The part with those first items unprobed is then split likewise.
    """
    steps, first = [], 0
    while (items := min((threads - 1).bit_length(), leading - FEWEST_SPLIT)) > 0:
        leading -= items
        unprobed = [np.base_repr(run, 3).count("2") for run in range(3**items)]
        runs = [(first + at * 3**leading, first + (at + 1) * 3**leading) for at in range(3**items)]
        steps += [list(compress(runs, np.equal(unprobed, count))) for count in range(items)]
        first = runs[-1][0]
    return [*steps, [(first, first + 3**leading)]]


def _aligned(table: Floats) -> Floats:
    return table[-table.ctypes.data % (8 * LINE) // 8 :]


class TwoPointTable(Table):
    """It holds the weighted values that `two_point_kernel.py` defines."""

    @property
    def cells(self) -> int:
        return 3 ** (self.outcomes.n - 3) * _kernels().SLOTS + LINE

    @cached_property
    def _layout(self) -> Layout:
        return layout_of(self.outcomes, BLOCK_STATES)

    @cached_property
    def _chances(self) -> list[Floats]:
        """Of the blocks, of a block's leaves, and of a leaf's states."""
        return list(map(_state_chances, np.split(self.outcomes.probs, [self._layout.leading, -3])))

    def _stop_and_pairs(self) -> tuple[Floats, Floats]:
        if self.objective.pair_rewards is None:
            rows = self._stop_table().reshape(-1, self._layout.block_size)
            return rows, np.zeros((self.outcomes.n, 3) * 2)
        pairs = self.objective.pair_rewards()
        return _kernels().pair_sums(pairs, self._layout.leading)[None], pairs

    def sweep(self, table: Floats, price: float, budget: float) -> None:
        layout, solve, table = self._layout, _kernels().solve_blocks, _aligned(table)
        block_chances, leaf_chances, chances_in_leaf = self._chances
        shared = (
            *self._stop_and_pairs(), with_slack(budget), price, self.outcomes.costs,
            layout.strides // len(chances_in_leaf), layout.digits, layout.costs, block_chances,
            layout.leaf_opens, layout.leaf_costs, leaf_chances, layout.costs_in_leaf,
            chances_in_leaf,
        )  # fmt: skip

        def solve_run(run: Run) -> None:
            for first in range(*run, BLOCKS_AT_ONCE):
                clock.current().check()
                solve(table, first, min(first + BLOCKS_AT_ONCE, run[1]), *shared)

        for runs in _steps(layout.leading, thread_count()):
            for_each(solve_run, runs)

    def _chooser(self, table: Floats, price: float, budget: float) -> Chooser:
        self.sweep(table, price, budget)
        outcomes, best_moves, table = self.outcomes, _kernels().best_moves, _aligned(table)
        shared = with_slack(budget), price, outcomes.probs, outcomes.costs, self._layout.strides
        return lambda states: best_moves(table, states, self._rewards(states), *shared)
