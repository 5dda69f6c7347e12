"""The cost of Smith's rule: for a batch of states, and for a block of the full state table."""

import numpy as np

from probegap.model.arrays import Floats, Ints, States
from probegap.runtime.kernel_forms import unsigned
from probegap.runtime.kernels import in_order, kernel, light, twin_of


@kernel
def smith_costs(
    states: States, items: Ints, digits: States, lengths: Floats, weights: Floats
) -> Floats:
    """Many states advance together through the order, which lets the loop use vector lanes."""
    costs, lanes = np.zeros(len(states)), min(64, len(states))
    columns = np.empty((states.shape[1], lanes), np.int32)
    clock, cost = np.empty(lanes), np.empty(lanes)
    for start in range(0, len(states), 64):
        width = min(lanes, len(states) - start)
        for lane in range(width):
            clock[lane] = cost[lane] = 0.0
            for item in range(states.shape[1]):
                columns[item, lane] = states[start + lane, item]
        for at in range(len(items)):
            item, digit, length, weight = items[at], digits[at], lengths[at], weights[at]
            for lane in range(width):
                runs = columns[item, lane] == digit
                clock[lane] += length if runs else 0.0
                cost[lane] += weight * clock[lane] if runs else 0.0
        for lane in range(width):
            costs[start + lane] = cost[lane]
    return costs


@twin_of(smith_costs)
def _smith_costs_in_arrays(
    states: States, items: Ints, digits: States, lengths: Floats, weights: Floats
) -> Floats:
    runs = states[:, items] == digits
    return in_order(runs * (weights * (runs * lengths).cumsum(axis=1)))


@light(70_000)
def fill_block(
    first: int, digits: States, within: Floats, block: Floats, lengths: Floats, weights: Floats,
    radices: Ints,
) -> None:  # fmt: skip
    """Add the jobs from `first`, at these digits, to the rewards `within` of all later jobs.

    Each later job meets them through its own digit alone, so the extra cost is a sum of two short
    tables: one over the last few jobs, and one over the rest.
    """
    trailing, n = first + len(digits), len(weights)
    split, low_size = n, 1
    while split > trailing and low_size < 200:
        split -= 1
        low_size *= radices[split]
    high, low = np.zeros(len(within) // low_size), np.zeros(low_size)
    for a in range(first, trailing):
        length = lengths[a, digits[a - first]]
        high[0] += weights[a] * length
        for b in range(first, a):
            high[0] += min(weights[b] * length, weights[a] * lengths[b, digits[b - first]])
    for part, begin, end in ((high, trailing, split), (low, split, n)):
        size = 1
        for job in range(end - 1, begin - 1, -1):
            for digit in range(radices[job] - 1, -1, -1):
                delay = 0.0
                for a in range(first, trailing):
                    waits = weights[job] * lengths[a, digits[a - first]]
                    delay += min(waits, weights[a] * lengths[job, digit])
                for at in range(size):
                    part[digit * size + at] = part[at] + delay
            size *= radices[job]
    for upper in range(len(high)):
        start, shift = unsigned(upper * low_size), high[upper]
        for at in range(unsigned(low_size)):
            block[start + at] = within[start + at] - low[at] - shift
