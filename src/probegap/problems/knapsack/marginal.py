"""What one item's offer changes in a fractional packing.

The best fractional profit is the least, over prices ρ ≥ 0 on room, of

    ρ · capacity + Σᵢ max(0, profitᵢ − ρ · sizeᵢ)

which is convex in ρ and bends only at the items' densities. Changing one offer moves the best price
a few densities at most, so we walk there from the old one.
"""

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.problems.core.probe_gains import ProbeGains
from probegap.runtime import cost
from probegap.runtime.kernels import inlined, kernel


def fractional_gains(
    outcomes: Outcomes, profits: Floats, sizes: Floats, capacity: float, approximation: str
) -> ProbeGains:
    """`profits` and `sizes` are by item and digit."""
    profits, sizes = np.ascontiguousarray(profits), np.ascontiguousarray(sizes)
    items, digits = np.nonzero((profits > 0) & (sizes > 0))
    order = np.argsort(-profits[items, digits] / sizes[items, digits], kind="stable")
    shared = (
        outcomes.counts,
        outcomes.probs,
        profits,
        sizes,
        items[order],
        digits[order],
        capacity,
    )
    seconds = cost.seconds(marginal_offer=float((outcomes.counts + 1).sum()))
    return ProbeGains(
        lambda states, wanted: _gains(states, wanted, *shared), seconds, approximation
    )


@inlined
def _surplus(profit: float, size: float, price: float) -> float:
    return max(0.0, profit - price * size)


@kernel
def _gains(
    states: States, wanted: Mask, counts: Ints, probs: Floats, profits: Floats, sizes: Floats,
    items: Ints, digits: Ints, capacity: float,
) -> Floats:  # fmt: skip
    n, gains = len(counts), np.zeros(states.shape)
    # At each bend: the price, the bound there, and the room left by the denser offers.
    prices, bounds, rooms = np.empty(n + 1), np.empty(n + 1), np.empty(n + 1)
    for row in range(len(states)):
        bends, edge, packed, room = 0, 0, 0.0, capacity
        for at in range(len(items) + 1):
            last = at == len(items)
            if last or states[row, items[at]] == digits[at]:
                profit = 0.0 if last else profits[items[at], digits[at]]
                size = 1.0 if last else sizes[items[at], digits[at]]
                # Equal densities are one bend, or each walk would pass all of them.
                if bends == 0 or profit / size < prices[bends - 1] * (1 - 1e-15):
                    prices[bends], rooms[bends] = profit / size, room
                    bounds[bends] = packed + room * prices[bends]
                    edge = bends if room >= 0 else edge
                    bends += 1
                packed, room = packed + profit, room - size
        for item in range(n):
            if not wanted[row, item]:
                continue
            old_profit, old_size = profits[item, states[row, item]], sizes[item, states[row, item]]
            # An offer that takes no room is left out of the bounds, and counts in full.
            old_profit *= old_size > 0
            for digit in range(counts[item] + 1):
                profit, size = profits[item, digit], sizes[item, digit]
                least, best, lowest, highest = np.inf, edge, np.inf, 0.0
                for direction in (1, -1):
                    at = edge
                    while 0 <= at < bends:
                        price = prices[at]
                        lowest, highest = min(lowest, price), max(highest, price)
                        bound = bounds[at] - _surplus(old_profit, old_size, price)
                        bound += _surplus(profit, size, price)
                        if bound > least + 1e-12 * abs(least) and at != edge:
                            break
                        if bound < least:
                            least, best = bound, at
                        at += direction
                # The new offer's own density is a bend too, which matters only near the best one.
                highest = np.inf if highest == prices[0] else highest
                if size > 0 and lowest <= profit / size <= highest:
                    price, at = profit / size, best
                    while at > 0 and prices[at - 1] < price:
                        at -= 1
                    while prices[at] > price:
                        at += 1
                    bound = bounds[at] + rooms[at] * (price - prices[at])
                    least = min(least, bound - _surplus(old_profit, old_size, price))
                weight = probs[item, digit] if digit < counts[item] else -1.0
                gains[row, item] += weight * (least - bounds[edge])
    return gains
