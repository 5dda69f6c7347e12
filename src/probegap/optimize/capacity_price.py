"""A bound for choosing items under a capacity, found by putting a price on room.

At a price θ for each unit of room, no packing earns more than θ × capacity plus the items'
*surpluses*, (profit − θ × size)⁺. Whether an item is probed cannot depend on its own value, so the
mean of that sum is linear in each item's chance of being probed. The best chances within the budget
solve a fractional knapsack. Every θ ≥ 0 gives a bound, and the bound is convex in θ, so a
golden-section search finds the tightest.
"""

from collections.abc import Callable

import numpy as np

from probegap.model.arrays import Floats
from probegap.optimize.shares import best_shares


def capacity_price_bound(
    surplus: Callable[[float], tuple[Floats, Floats]],
    capacity: float,
    costs: Floats,
    budget: float,
) -> float:
    """`surplus(θ)` gives each item's mean surplus when it is probed, and when it is not."""

    def bound(price: float) -> float:
        probed, unprobed = surplus(price)
        gains = probed - unprobed
        return price * capacity + float(unprobed.sum() + gains @ best_shares(gains, costs, budget))

    best = bound(0.0)
    low, high = 0.0, best / capacity if capacity else 0.0
    ratio = (np.sqrt(5) - 1) / 2
    for _ in range(60):
        left, right = high - ratio * (high - low), low + ratio * (high - low)
        at_left, at_right = bound(left), bound(right)
        best = min(best, at_left, at_right)
        low, high = (low, right) if at_left <= at_right else (left, high)
    return best
