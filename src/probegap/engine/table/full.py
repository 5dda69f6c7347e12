"""Backward induction over every state, in place.

States are numbered in mixed radix with "unprobed" as each item's top digit, so that

    V(s) = max(stop(s), max over unprobed i of Σ p(o) V(s with i = o) − price × cost(i))

reads only smaller numbers. The leading items' digits name a block that fits in a core's cache. A
block is filled with stop rewards, takes the best of the finished blocks one probe away, and is
then solved from within by contiguous passes. Blocks with equally many unprobed leading items are
independent, and run on threads. States over a hard budget hold −∞.
"""

import math
import threading
from functools import cached_property, lru_cache

import numpy as np

from probegap.engine.outcomes import Chooser, Outcomes, product, strides_of
from probegap.engine.recorded_moves import RecordedMoves
from probegap.engine.space import (
    BlockFiller,
    Objective,
    Question,
    RewardAndSpend,
    SetValues,
    Space,
    Work,
    passes,
)
from probegap.engine.table import table_kernels
from probegap.model.arrays import Floats, Ints, States
from probegap.model.rules import with_slack
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, in_pieces, spans

BLOCK_STATES = 4**8
SPARE_STATES, KEPT_STATES = 5_000_000, 100_000

_spare = threading.local()


def _spare_table() -> Floats:
    """One buffer for all small tables: fresh pages cost a third as much again as the sweep."""
    if not hasattr(_spare, "table"):
        _spare.table = np.empty(SPARE_STATES)
    return _spare.table


def set_rewards(table: Floats, outcomes: Outcomes) -> Floats:
    """Each set's mean stop reward. Bit i of a set's position says whether it holds item i."""
    for item, count in enumerate(outcomes.counts):
        by_digit = table.reshape(2**item, count + 1, -1)
        table = table_kernels.average_item(by_digit, outcomes.probs[item])
    return table.ravel()


class StateTable(Space):
    name = "full state table"

    def __init__(self, outcomes: Outcomes, objective: Objective) -> None:
        self.outcomes, self.objective = outcomes, objective
        self.size, self._recorded = product(outcomes.counts + 1), RecordedMoves()
        self._stop: Floats | None = None
        self._scratch: Floats | None = None

    @property
    def cells(self) -> int:
        """How many numbers `sweep` needs room for."""
        return int(self.size)

    def work(self, question: Question, budget: float) -> Work:
        objective, outcomes, size = self.objective, self.outcomes, self.size
        fill = objective.whole_table_seconds if objective.whole_table else objective.seconds
        fill, tables = fill + cost.seconds(table_store=1), 3.2 if objective.whole_table else 2.1
        if objective.block_filler:  # It fills each block during the sweep, and keeps no copy.
            fill, tables = 0.0, 1.1
        if question == "sets":
            seconds = size * (fill + cost.seconds(table_average=1))
            return Work(seconds, size * 8 * max(tables, 2.2), size)
        unrolled = (outcomes.counts[-3:] == 2).all()
        sweep = cost.seconds(table_sweep_unrolled=1) if unrolled else cost.seconds(table_sweep=1)
        deepest = outcomes.n if question == "soft" else outcomes.most_probes(budget)
        leaves = product(np.sort(outcomes.counts)[::-1][:deepest])
        one_pass = size * sweep + cost.seconds(tree_digit=leaves * outcomes.n)
        return Work(size * fill + passes(question) * one_pass, size * 8 * tables, size)

    def release(self) -> None:
        self._stop = self._scratch = None

    def solve(self, price: float, budget: float) -> RewardAndSpend:
        if budget == 0 and self.outcomes.costs.all():
            return RewardAndSpend(float(self._rewards(self.outcomes.unprobed())[0]) + 0.0, 0.0)
        if self._scratch is None and self.cells > SPARE_STATES:
            self._scratch = np.empty(self.cells)
        table = _spare_table() if self._scratch is None else self._scratch
        if budget == math.inf and self.cells == self.size <= KEPT_STATES:
            return self._followed(table, price)
        choose = self._recorded.recording(self._chooser(table, price, budget), price, budget)
        return RewardAndSpend(*self.outcomes.play(choose, self._rewards))

    def _followed(self, table: Floats, price: float) -> RewardAndSpend:
        """The digits of `play`, whose Python would take longer than a small table's sweep."""
        self.sweep(table, price, math.inf)
        items = self.outcomes.counts, self.outcomes.probs, self.outcomes.costs, self._layout.strides
        earned, widths, spent = table_kernels.follow(table, self._stop_table(), price, *items)
        reward, spend, start = 0.0, 0.0, 0
        for width, cost_of_level in zip(widths.tolist(), spent.tolist(), strict=True):
            reward += float(earned[start : start + width].sum()) if width else 0.0
            spend, start = spend + cost_of_level, start + width
        return RewardAndSpend(reward, spend)

    def chooser(self, price: float, budget: float) -> Chooser:
        return self._recorded.or_else(self._solved, price, budget)

    def _solved(self, price: float, budget: float) -> Chooser:
        self._scratch = None
        return self._chooser(np.empty(self.cells), price, budget)

    def sets(self, budget: float) -> SetValues:
        outcomes = self.outcomes
        self._scratch = None
        rewards, costs = set_rewards(self._stop_table(), outcomes), np.zeros(1)
        for own in outcomes.costs:
            costs = np.concatenate([costs, costs + own])
        kept = np.flatnonzero(costs <= with_slack(budget))
        bits = 1 << np.arange(outcomes.n)
        return SetValues(costs[kept], rewards[kept], lambda s: np.flatnonzero(kept[s] & bits))

    @cached_property
    def _layout(self) -> "Layout":
        return layout_of(self.outcomes)

    @cached_property
    def _filler(self) -> BlockFiller | None:
        make = self.objective.block_filler
        return make(self._layout.leading) if make else None

    @property
    def _is_kept(self) -> bool:
        """A large table that has a filler is cheaper to fill again than to keep."""
        return self.size <= KEPT_STATES or not self.objective.block_filler

    def _stop_table(self) -> Floats:
        if self._stop is not None:
            return self._stop
        objective, layout = self.objective, self._layout
        if objective.whole_table:
            self._stop = objective.whole_table()
            return self._stop
        table = np.empty(int(self.size))
        if filler := self._filler:
            blocks = table.reshape(-1, layout.block_size)
            for_each(lambda b: filler(layout.digits[b], blocks[b]), range(len(blocks)))
            self._stop = table if self._is_kept else None
            return table

        def fill(span: tuple[int, int]) -> None:
            table[span[0] : span[1]] = objective.rewards(
                table_kernels.decode(self.outcomes.counts, *span)
            )

        for_each(fill, spans(len(table), objective.seconds, 1 << 14))
        self._stop = table
        return table

    def _rewards(self, states: States) -> Floats:
        if not self._is_kept:
            return in_pieces(self.objective.rewards, states, self.objective.seconds)
        return self._stop_table()[states @ self._layout.strides]

    def sweep(self, table: Floats, price: float, budget: float) -> None:
        """Fill `table` with V. Blocks that are wholly over the budget are left untouched."""
        outcomes, layout, fill = (
            self.outcomes,
            self._layout,
            None if self._is_kept else self._filler,
        )
        stop = table if fill else self._stop_table()
        limit, size = with_slack(budget), layout.block_size

        def solve_block(block: int) -> None:
            start = block * size
            if fill:
                fill(layout.digits[block], table[start : start + size])
            else:
                table[start : start + size] = stop[start : start + size]
            table_kernels.solve_block(
                table, start, layout.digits[block], limit - layout.costs[block], price,
                outcomes.counts, outcomes.probs, outcomes.costs, layout.strides,
                layout.leaf_opens, layout.leaf_costs, layout.costs_in_leaf, np.empty(512),
            )  # fmt: skip

        for wave in layout.waves:
            for_each(solve_block, wave[layout.costs[wave] <= limit].tolist())

    def _chooser(self, table: Floats, price: float, budget: float) -> Chooser:
        self.sweep(table, price, budget)
        outcomes, strides = self.outcomes, self._layout.strides
        return lambda states: table_kernels.best_moves(
            table, states, self._rewards(states), with_slack(budget), price,
            outcomes.counts, outcomes.probs, outcomes.costs, strides,
        )  # fmt: skip


class Layout:
    """How the table splits into blocks, and a block into leaves of its last one or three items."""

    def __init__(self, counts: Ints, costs: Floats, block_states: int) -> None:
        n = len(counts)
        self.strides = strides_of(counts + 1)
        sizes = self.strides * (counts + 1)
        self.leading = min(n - 1, int((sizes > block_states).sum()))
        self.block_size = int(sizes[self.leading])
        unrolled = n - self.leading >= 3 and counts[-3:].tolist() in ([2, 2, 2], [3, 3, 3])
        first_in_leaf = n - 3 if unrolled else n - 1

        def states_of(start: int, stop: int) -> tuple[States, Floats]:
            part = counts[start:stop]
            digits = table_kernels.decode(part, 0, int(np.prod(part + 1)))
            return digits, (digits != part) @ costs[start:stop]

        self.digits, self.costs = states_of(0, self.leading)
        unprobed = (self.digits == counts[: self.leading]).sum(axis=1)
        self.waves = [np.flatnonzero(unprobed == count) for count in range(self.leading + 1)]
        middle, self.leaf_costs = states_of(self.leading, first_in_leaf)
        self.leaf_opens = table_kernels.opened_items(middle, counts, self.leading)
        self.costs_in_leaf = states_of(first_in_leaf, n)[1]


def layout_of(outcomes: Outcomes, block_states: int | None = None) -> Layout:
    counts, costs = tuple(outcomes.counts.tolist()), tuple(outcomes.costs.tolist())
    return _layout(counts, costs, block_states or BLOCK_STATES)


@lru_cache(maxsize=8)
def _layout(counts: tuple[int, ...], costs: tuple[float, ...], block_states: int) -> Layout:
    """Sweeps and searches meet the same shape thousands of times."""
    return Layout(np.array(counts), np.array(costs), block_states)
