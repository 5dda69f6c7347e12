"""Backward induction over every state, in place.

States are numbered in mixed radix with "unprobed" as each item's top digit, so that

    V(s) = max(stop(s), max over unprobed i of Σ p(o) V(s with i = o) − price × cost(i))

reads only smaller numbers. The leading items' digits name a block that fits in a core's cache. A
block is filled with stop rewards, takes the best of the finished blocks one probe away, and is
then solved from within by contiguous passes. Blocks with equally many unprobed leading items are
independent, and run on threads. States over a hard budget hold −∞.
"""

import threading
from functools import cached_property, lru_cache

import numpy as np
from numba import uint64

from probegap.engine import cost
from probegap.engine.kernels import for_each, in_pieces, inlined, kernel, spans
from probegap.engine.outcomes import STOP, TIE, Chooser, Outcomes, product, strides_of, with_slack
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
from probegap.model.arrays import Floats, Ints, States

BLOCK_STATES = 60_000
SPARE_STATES = 5_000_000

TwoPoint = tuple[float, float, float]  # An item's two chances, and the fee for probing it.


_spare = threading.local()


def _spare_table() -> Floats:
    """One buffer for all small tables: fresh pages cost a third as much again as the sweep."""
    if not hasattr(_spare, "table"):
        _spare.table = np.empty(SPARE_STATES)
    return _spare.table


class Table(Space):
    name = "full state table"

    def __init__(self, outcomes: Outcomes, objective: Objective) -> None:
        self.outcomes, self.objective = outcomes, objective
        self.size = product(outcomes.counts + 1)
        self._stop: Floats | None = None
        self._scratch: Floats | None = None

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
        if self._scratch is None and self.size > SPARE_STATES:
            self._scratch = np.empty(int(self.size))
        table = _spare_table() if self._scratch is None else self._scratch
        choose = self._chooser(table, price, budget)
        return RewardAndSpend(*self.outcomes.play(choose, self._rewards))

    def chooser(self, price: float, budget: float) -> Chooser:
        self._scratch = None
        return self._chooser(np.empty(int(self.size)), price, budget)

    def sets(self, budget: float) -> SetValues:
        outcomes = self.outcomes
        self._scratch = None
        rewards, costs = self._stop_table(), np.zeros(1)
        for item, count in enumerate(outcomes.counts):
            rewards = _average_item(rewards.reshape(2**item, count + 1, -1), outcomes.probs[item])
            costs = np.concatenate([costs, costs + outcomes.costs[item]])
        kept = np.flatnonzero(costs <= with_slack(budget))
        bits = 1 << np.arange(outcomes.n)
        return SetValues(
            costs[kept], rewards.ravel()[kept], lambda s: np.flatnonzero(kept[s] & bits)
        )

    @cached_property
    def _layout(self) -> "_Layout":
        outcomes = self.outcomes
        return _layout(
            tuple(outcomes.counts.tolist()), tuple(outcomes.costs.tolist()), BLOCK_STATES
        )

    @cached_property
    def _filler(self) -> BlockFiller | None:
        make = self.objective.block_filler
        return make(self._layout.leading) if make else None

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
            return table  # Cheaper to fill again than to keep.

        def fill(span: tuple[int, int]) -> None:
            table[span[0] : span[1]] = objective.rewards(_decode(self.outcomes.counts, *span))

        for_each(fill, spans(len(table), objective.seconds, 1 << 14))
        self._stop = table
        return table

    def _rewards(self, states: States) -> Floats:
        if self._filler:
            return in_pieces(self.objective.rewards, states, self.objective.seconds)
        return self._stop_table()[states @ self._layout.strides]

    def sweep(self, table: Floats, price: float, budget: float) -> None:
        """Fill `table` with V. Blocks that are wholly over the budget are left untouched."""
        outcomes, layout, fill = self.outcomes, self._layout, self._filler
        stop = table if fill else self._stop_table()
        limit, size = with_slack(budget), layout.block_size

        def solve_block(block: int) -> None:
            start = block * size
            if fill:
                fill(layout.digits[block], table[start : start + size])
            else:
                table[start : start + size] = stop[start : start + size]
            _solve_block(
                table, start, layout.digits[block], limit - layout.costs[block], price,
                outcomes.counts, outcomes.probs, outcomes.costs, layout.strides,
                layout.leaf_opens, layout.leaf_costs, layout.costs_in_leaf, np.empty(512),
            )  # fmt: skip

        for wave in layout.waves:
            for_each(solve_block, wave[layout.costs[wave] <= limit].tolist())

    def _chooser(self, table: Floats, price: float, budget: float) -> Chooser:
        self.sweep(table, price, budget)
        outcomes, strides = self.outcomes, self._layout.strides
        return lambda states: _choose(
            table, states, self._rewards(states), with_slack(budget), price,
            outcomes.counts, outcomes.probs, outcomes.costs, strides,
        )  # fmt: skip


class _Layout:
    """How the table splits into blocks, and a block into leaves of its last one or three items."""

    def __init__(self, counts: Ints, costs: Floats, block_states: int) -> None:
        n = len(counts)
        self.strides = strides_of(counts + 1)
        sizes = self.strides * (counts + 1)
        self.leading = min(n - 1, int((sizes > block_states).sum()))
        self.block_size = int(sizes[self.leading])
        unrolled = n - self.leading >= 3 and (counts[-3:] == 2).all()
        first_in_leaf = n - 3 if unrolled else n - 1

        def states_of(start: int, stop: int) -> tuple[States, Floats]:
            part = counts[start:stop]
            digits = _decode(part, 0, int(np.prod(part + 1)))
            return digits, (digits != part) @ costs[start:stop]

        self.digits, self.costs = states_of(0, self.leading)
        unprobed = (self.digits == counts[: self.leading]).sum(axis=1)
        self.waves = [np.flatnonzero(unprobed == count) for count in range(self.leading + 1)]
        middle, self.leaf_costs = states_of(self.leading, first_in_leaf)
        self.leaf_opens = _opened_items(middle, counts, self.leading)
        self.costs_in_leaf = states_of(first_in_leaf, n)[1]


@lru_cache(maxsize=8)
def _layout(counts: tuple[int, ...], costs: tuple[float, ...], block_states: int) -> _Layout:
    """Sweeps and searches meet the same shape thousands of times."""
    return _Layout(np.array(counts), np.array(costs), block_states)


@kernel
def _decode(counts: Ints, start: int, stop: int) -> States:
    n = len(counts)
    states = np.empty((stop - start, n), np.int32)
    rest = start
    for item in range(n - 1, -1, -1):
        states[0, item] = rest % (counts[item] + 1)
        rest //= counts[item] + 1
    for row in range(1, stop - start):
        carry = 1
        for item in range(n - 1, -1, -1):
            digit = states[row - 1, item] + carry
            carry = 1 if digit > counts[item] else 0
            states[row, item] = 0 if carry else digit
    return states


@kernel
def _opened_items(middle: States, counts: Ints, leading: int) -> Ints:
    """For each leaf, the item whose unprobed part begins there, or −1."""
    opened = np.full(len(middle), -1)
    for leaf in range(len(middle)):
        for place in range(middle.shape[1] - 1, -1, -1):
            if middle[leaf, place]:
                if middle[leaf, place] == counts[leading + place]:
                    opened[leaf] = leading + place
                break
    return opened


@kernel
def _average_item(rewards: Floats, probs: Floats) -> Floats:
    """Replace the leading item's digit by one bit, probed or not, which becomes the highest."""
    sets, digits, rest = rewards.shape
    result = np.zeros((2, sets, rest))
    for chosen in range(sets):
        for state in range(rest):
            result[0, chosen, state] = rewards[chosen, digits - 1, state]
        for outcome in range(digits - 1):
            for state in range(rest):
                result[1, chosen, state] += probs[outcome] * rewards[chosen, outcome, state]
    return result


@inlined
def _relax_two(
    table: Floats, at: int, length: int, stride: int, p: float, q: float, fee: float
) -> None:
    # Unsigned indices spare numba's wrap-around test, which lets the loop use vector instructions.
    target, first, second = uint64(at), uint64(at - 2 * stride), uint64(at - stride)
    for offset in range(uint64(length)):
        probe = p * table[first + offset] + q * table[second + offset] - fee
        stop = table[target + offset]
        table[target + offset] = probe if probe > stop else stop


@inlined
def _relax(
    table: Floats, at: int, length: int, stride: int, probs: Floats, item: int, count: int,
    fee: float, sums: Floats,
) -> None:  # fmt: skip
    """Let `length` states from `at`, where the item is unprobed, choose to probe it."""
    if count == 2:
        _relax_two(table, at, length, stride, probs[item, 0], probs[item, 1], fee)
    else:
        for start in range(0, length, len(sums)):
            width = uint64(min(len(sums), length - start))
            for offset in range(width):
                sums[offset] = -fee
            for outcome in range(count):
                source, p = uint64(at + start - (count - outcome) * stride), probs[item, outcome]
                for offset in range(width):
                    sums[offset] += p * table[source + offset]
            target = uint64(at + start)
            for offset in range(width):
                stop = table[target + offset]
                table[target + offset] = sums[offset] if sums[offset] > stop else stop


@inlined
def _step(table: Floats, at: int, offset: int, stride: int, item: TwoPoint) -> None:
    low, high = table[at + uint64(offset - 2 * stride)], table[at + uint64(offset - stride)]
    probe, stop = item[0] * low + item[1] * high - item[2], table[at + uint64(offset)]
    table[at + uint64(offset)] = probe if probe > stop else stop


@inlined
def _solve_nine(table: Floats, at: int, second: TwoPoint, third: TwoPoint) -> None:
    _step(table, at, 2, 1, third)
    _step(table, at, 5, 1, third)
    for offset in range(6, 9):
        _step(table, at, offset, 3, second)
    _step(table, at, 8, 1, third)


@kernel
def _solve_leaf(table: Floats, at: int, first: TwoPoint, second: TwoPoint, third: TwoPoint) -> None:
    """The 27 states of three two-point items. Constant bounds let the compiler unroll it all."""
    for ninth in range(0, 18, 9):
        _solve_nine(table, at + uint64(ninth), second, third)
    for offset in range(18, 27):
        _step(table, at, offset, 9, first)
    _solve_nine(table, at + uint64(18), second, third)


@kernel
def _solve_block(
    table: Floats, start: int, digits: States, left: float, price: float,
    counts: Ints, probs: Floats, costs: Floats, strides: Ints,
    leaf_opens: Ints, leaf_costs: Floats, costs_in_leaf: Floats, sums: Floats,
) -> None:  # fmt: skip
    leaf_size, last = len(costs_in_leaf), len(counts) - 1
    for item in range(len(digits)):
        if digits[item] == counts[item] and costs[item] <= left:
            size, fee = leaf_size * len(leaf_opens), price * costs[item]
            _relax(table, start, size, strides[item], probs, item, counts[item], fee, sums)

    unrolled = leaf_size > counts[last] + 1
    high = min(1, probs.shape[1] - 1)
    a, b, c = (last - 2, last - 1, last) if unrolled else (last, last, last)
    first = (probs[a, 0], probs[a, high], price * costs[a])
    second = (probs[b, 0], probs[b, high], price * costs[b])
    third = (probs[c, 0], probs[c, high], price * costs[c])
    for leaf in range(len(leaf_opens)):
        at, item = start + leaf * leaf_size, leaf_opens[leaf]
        if item >= 0:
            stride, fee = strides[item], price * costs[item]
            if counts[item] != 2:
                _relax(table, at, stride, stride, probs, item, counts[item], fee, sums)
            elif stride == 27:  # Too short for a general vector loop, so give it a constant length.
                _relax_two(table, at, 27, 27, probs[item, 0], probs[item, 1], fee)
            else:
                _relax_two(table, at, stride, stride, probs[item, 0], probs[item, 1], fee)
        room = left - leaf_costs[leaf]
        if room < costs_in_leaf[0]:
            for offset in range(uint64(leaf_size)):
                place = uint64(at) + offset
                table[place] = table[place] if costs_in_leaf[offset] <= room else -np.inf
        if unrolled:
            _solve_leaf(table, uint64(at), first, second, third)
        else:
            probe = -third[2]
            for outcome in range(leaf_size - 1):
                probe += probs[last, outcome] * table[uint64(at + outcome)]
            place = uint64(at + leaf_size - 1)
            table[place] = max(table[place], probe)


@kernel
def _choose(
    table: Floats, states: States, stop: Floats, limit: float, price: float,
    counts: Ints, probs: Floats, costs: Floats, strides: Ints,
) -> Ints:  # fmt: skip
    actions = np.full(len(states), STOP)
    for row in range(len(states)):
        at, left = 0, limit
        for item in range(len(counts)):
            at += states[row, item] * strides[item]
            left -= costs[item] if states[row, item] != counts[item] else 0.0
        best = stop[row]
        for item in range(len(counts)):
            if states[row, item] == counts[item] and costs[item] <= left:
                probe = -price * costs[item]
                for outcome in range(counts[item]):
                    child = at - (counts[item] - outcome) * strides[item]
                    probe += probs[item, outcome] * table[child]
                if probe > best + TIE * abs(best):
                    best, actions[row] = probe, item
    return actions
