"""The compiled loops of the full state table. `full.py` explains the method.

A *leaf* is the innermost part of a block: the states of its last item, or of its last three if each
has two outcomes. To *relax* a state is to let it probe one item, if that beats its value so far.
"""

import numpy as np

from probegap.engine.outcomes import STOP, TIE
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime.kernel_forms import unsigned
from probegap.runtime.kernels import inlined, kernel

TwoPoint = tuple[float, float, float]  # An item's two chances, and the fee for probing it.


@kernel
def decode(counts: Ints, start: int, stop: int) -> States:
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
def opened_items(middle: States, counts: Ints, leading: int) -> Ints:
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
def average_item(rewards: Floats, probs: Floats) -> Floats:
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
    target, first, second = unsigned(at), unsigned(at - 2 * stride), unsigned(at - stride)
    for offset in range(unsigned(length)):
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
    elif count == 3:  # The same sum as below, in one loop.
        target, step = unsigned(at), unsigned(stride)
        p, q, r = probs[item, 0], probs[item, 1], probs[item, 2]
        for place in range(target, target + unsigned(length)):
            probe = -fee + p * table[place - step - step - step] + q * table[place - step - step]
            probe, stop = probe + r * table[place - step], table[place]
            table[place] = probe if probe > stop else stop
    else:
        for start in range(0, length, len(sums)):
            width = unsigned(min(len(sums), length - start))
            for offset in range(width):
                sums[offset] = -fee
            for outcome in range(count):
                source, p = unsigned(at + start - (count - outcome) * stride), probs[item, outcome]
                for offset in range(width):
                    sums[offset] += p * table[source + offset]
            target = unsigned(at + start)
            for offset in range(width):
                stop = table[target + offset]
                table[target + offset] = sums[offset] if sums[offset] > stop else stop


@inlined
def _step(table: Floats, at: int, offset: int, stride: int, item: TwoPoint) -> None:
    low, high = table[at + unsigned(offset - 2 * stride)], table[at + unsigned(offset - stride)]
    probe, stop = item[0] * low + item[1] * high - item[2], table[at + unsigned(offset)]
    table[at + unsigned(offset)] = probe if probe > stop else stop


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
        _solve_nine(table, at + unsigned(ninth), second, third)
    for offset in range(18, 27):
        _step(table, at, offset, 9, first)
    _solve_nine(table, at + unsigned(18), second, third)


@kernel
def solve_block(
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
            for offset in range(unsigned(leaf_size)):
                place = unsigned(at) + offset
                table[place] = table[place] if costs_in_leaf[offset] <= room else -np.inf
        if unrolled:
            _solve_leaf(table, unsigned(at), first, second, third)
        else:
            probe = -third[2]
            for outcome in range(leaf_size - 1):
                probe += probs[last, outcome] * table[unsigned(at + outcome)]
            place = unsigned(at + leaf_size - 1)
            table[place] = max(table[place], probe)


@kernel
def best_moves(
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
