"""Placing items of random size in a fixed order, by mean profit over mean room.

This stands in for optimal placing where that would take too long.
"""

from functools import cached_property

import numpy as np

from probegap.engine import cost
from probegap.engine.kernels import kernel
from probegap.engine.outcomes import Outcomes, with_slack
from probegap.model.arrays import Floats, Ints, States

GRID = 1024


def on_grid(sizes: Floats, capacity: float, levels: int, always: bool = False) -> tuple[Ints, int]:
    """The sizes and the capacity as small whole numbers. Sizes are only ever rounded up.

    Those that are small whole numbers already stay as they are, unless `always`.
    """
    sizes = np.minimum(sizes, 2 * capacity + 1)
    if not always and capacity <= levels and capacity % 1 == 0 and (sizes % 1 == 0).all():
        return sizes.astype(np.int64), int(capacity)
    scale = levels / with_slack(capacity) if capacity else 0.0
    return np.ceil(sizes * scale if scale else sizes).astype(np.int64), levels if scale else 0


class ByDensity:
    """`offers` are the profits and sizes by item and digit, at profit 0 if not on offer."""

    def __init__(
        self, outcomes: Outcomes, profits: Floats, offers: tuple[Floats, Floats], capacity: float
    ) -> None:
        self.outcomes, self.profits, self.offers = outcomes, profits, offers
        self.sizes, self.capacity = offers[1][:, :-1], capacity

    @cached_property
    def unseen(self) -> tuple[Floats, Floats]:
        """The mean profit and mean room of placing each unprobed item in an empty knapsack."""
        probs = self.outcomes.probs
        fits = (probs * (self.sizes <= with_slack(self.capacity))).sum(axis=1)
        return self.profits * fits, (probs * np.minimum(self.sizes, self.capacity)).sum(axis=1)

    @cached_property
    def mean_offers(self) -> tuple[Floats, Floats]:
        """The offers, with those means standing for the unprobed items."""
        profits, sizes = (table.copy() for table in self.offers)
        unprobed = np.arange(self.outcomes.n), self.outcomes.counts
        profits[unprobed], sizes[unprobed] = self.unseen
        return profits, sizes

    @cached_property
    def _densities(self) -> Floats:
        profits, sizes = self.mean_offers
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(profits > 0, profits / sizes, 0.0)

    def orders(self, states: States) -> Ints:
        densities = self._densities[np.arange(self.outcomes.n), states]
        return np.argsort(-densities, axis=1, kind="stable")

    @cached_property
    def _grid(self) -> tuple[Ints, int]:
        return on_grid(self.sizes, self.capacity, GRID)

    @property
    def rounds_sizes(self) -> bool:
        return self._grid[1] != self.capacity

    def seconds(self) -> float:
        return cost.seconds(room_level=self._grid[1] * float(self.outcomes.counts.sum()))

    def values(self, states: States) -> Floats:
        counts, probs = self.outcomes.counts, self.outcomes.probs
        return _place_in_order(
            states, self.orders(states), *self._grid, counts, probs, self.profits
        )

    def blind_orders(self) -> list[Ints]:
        """Dean, Goemans and Vondrák's two orders: by density, and with the best item in front."""
        worth = self.unseen[0]
        order = self.orders(self.outcomes.unprobed())[0]
        order = order[worth[order] > 0]
        return [order, order[np.argsort(order != worth.argmax(), kind="stable")]]


@kernel
def _place_in_order(
    states: States,
    orders: Ints,
    sizes: Ints,
    room: int,
    counts: Ints,
    probs: Floats,
    profits: Floats,
) -> Floats:
    """Mean profit of a fixed order that passes over the probed items that do not fit."""
    values, used, after = np.zeros(len(states)), np.empty(room + 1), np.empty(room + 1)
    for row in range(len(states)):
        used[:] = 0.0
        used[0] = 1.0
        for item in orders[row]:
            digit, count = states[row, item], counts[item]
            known = digit < count or count == 1
            after[:] = 0.0
            for outcome in range(count):
                if digit < count and outcome != digit:
                    continue
                size, p, fitted = sizes[item, outcome], 1.0 if known else probs[item, outcome], 0.0
                for level in range(room + 1 - size):
                    after[level + size] += p * used[level]
                    fitted += used[level]
                values[row] += p * fitted * profits[item]
                if known:
                    for level in range(max(0, room + 1 - size), room + 1):
                        after[level] += used[level]
            used, after = after, used
    return values
