"""The compiled loops of the full state table. `full.py` explains the method.

A *leaf* is the innermost part of a block: the states of its last item, or of its last three if each
has two outcomes, or each three. To *relax* a state is to let it probe one item, if that beats its
value so far.
"""

import numpy as np

from probegap.engine.outcomes import STOP, TIE
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime.kernel_forms import unsigned
from probegap.runtime.kernels import inlined, kernel

TwoPoint = tuple[float, float, float]  # An item's two chances, and the fee for probing it.
ThreePoint = tuple[float, float, float, float]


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
def _three_point(probs: Floats, item: int, fee: float) -> ThreePoint:
    return probs[item, 0], probs[item, 1], probs[item, 2], fee


@inlined
def _relax_three(table: Floats, at: int, length: int, stride: int, item: ThreePoint) -> None:
    target, step, (p, q, r, fee) = unsigned(at), unsigned(stride), item
    for offset in range(unsigned(length)):
        place = target + offset
        probe = -fee + p * table[place - step - step - step] + q * table[place - step - step]
        probe, stop = probe + r * table[place - step], table[place]
        table[place] = probe if probe > stop else stop


@inlined
def _relax(
    table: Floats, at: int, length: int, stride: int, probs: Floats, item: int, count: int,
    fee: float, sums: Floats,
) -> None:  # fmt: skip
    """Let `length` states from `at`, where the item is unprobed, choose to probe it."""
    if count == 2:
        _relax_two(table, at, length, stride, probs[item, 0], probs[item, 1], fee)
    elif count == 3:  # The same sum as below, in one loop.
        _relax_three(table, at, length, stride, _three_point(probs, item, fee))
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
def _solve_wide_leaf(
    table: Floats, at: int, first: ThreePoint, second: ThreePoint, third: ThreePoint
) -> None:
    """Likewise the 64 states of three three-point items."""
    for part in range(0, 64, 16):
        if part == 48:
            _relax_three(table, at + 48, 16, 16, first)
        for last in range(3, 12, 4):
            _relax_three(table, at + part + last, 1, 1, third)
        _relax_three(table, at + part + 12, 4, 4, second)
        _relax_three(table, at + part + 15, 1, 1, third)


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
    is_wide = unrolled and counts[last] == 3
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
        if is_wide:
            _solve_wide_leaf(
                table, at, _three_point(probs, a, first[2]), _three_point(probs, b, second[2]),
                _three_point(probs, c, third[2]),
            )  # fmt: skip
        elif unrolled:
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


@kernel
def follow(
    table: Floats, stop: Floats, price: float,
    counts: Ints, probs: Floats, costs: Floats, strides: Ints,
) -> tuple[Floats, Ints, Floats]:  # fmt: skip
    """The tree of the best moves, with no hard budget, in the order of `Outcomes.play`.

    It gives each leaf's reward times its chance, and by level its leaves and its expected spend.
    """
    places, unprobed = np.empty(len(stop), np.int64), np.empty(len(stop), np.int64)
    mass, earned = np.empty(len(stop)), np.empty(len(stop))
    widths, spent = np.zeros(len(counts) + 1, np.int64), np.zeros(len(counts) + 1)
    places[0], unprobed[0], mass[0] = len(stop) - 1, (1 << len(counts)) - 1, 1.0
    leaves, level, level_end, reached = 0, 0, 1, 1
    for node in range(len(stop)):
        if node == reached:
            break
        if node == level_end:
            level, level_end = level + 1, reached
        at, move = places[node], STOP
        best = stop[at]
        for item in range(len(counts) if unprobed[node] else 0):
            if unprobed[node] >> item & 1:
                probe = -price * costs[item]
                for outcome in range(counts[item]):
                    child = unsigned(at - (counts[item] - outcome) * strides[item])
                    probe += probs[item, outcome] * table[child]
                if probe > best + TIE * abs(best):
                    best, move = probe, item
        if move == STOP:
            earned[leaves] = mass[node] * stop[at]
            leaves += 1
            widths[level] += 1
            continue
        spent[level] += mass[node] * costs[move]
        for outcome in range(counts[move]):
            places[reached] = at - (counts[move] - outcome) * strides[move]
            unprobed[reached] = unprobed[node] - (1 << move)
            mass[reached] = mass[node] * probs[move, outcome]
            reached += 1
    return earned[:leaves], widths[: level + 1], spent[: level + 1]
