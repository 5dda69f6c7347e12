"""A proven bound on the hard optimum for picking one item.

Let item i be probed any number of times, as a fresh copy each time, for a toll μᵢ ≥ 0, and refund
every toll once. A real policy probes an item at most once, so it loses nothing. Let the best mean
stay on offer too. A state is then only the best reward so far and the budget left:

    V(b, c) = max(b, maxᵢ E V(max(b, Xᵢ), c − costᵢ) − μᵢ).

The bound V + Σ μᵢ is convex in the tolls, and we lower it by subgradient steps. Costs are rounded
down to whole levels, and each outcome is spread onto a grid. V is convex in b, so both only help.
"""

import math

import numpy as np

from probegap.engine.maximum import Maximum
from probegap.model.arrays import Floats, Ints
from probegap.model.rules import Rules, with_slack
from probegap.optimize.precision import ROUNDOFF
from probegap.runtime import clock, cost

GRID, MOST_LEVELS, LEVELS_PER_PROBE = 256, 400, 8
FEWEST_STEPS, MOST_STEPS = 10, 600
FIRST_STEP, LAST_STEP = 0.3, 0.002  # As shares of each item's own scale.


def _in_levels(rules: Rules) -> tuple[Ints, int]:
    """Whole costs, and the whole budget that every real run keeps. They are exact if possible."""
    costs, room = rules.costs, with_slack(rules.budget)
    cheapest = float(costs[costs > 0].min(initial=room or 1.0))
    units = [cheapest / parts for parts in range(1, LEVELS_PER_PROBE + 1)]
    unit = next(
        (u for u in units if np.allclose(costs / u, (costs / u).round(), 0, 1e-9)), units[-1]
    )
    unit = max(unit, room / MOST_LEVELS)
    levels = np.floor(np.minimum(costs / unit, 2 * MOST_LEVELS) * (1 + 1e-9)).astype(np.int64)
    return levels, math.floor(room / unit * (1 + 1e-9))


def _on_grid(maximum: Maximum, floor: float) -> tuple[Floats, Floats]:
    """The grid, and each item's chances on it. Nothing below the floor matters."""
    values = np.maximum(maximum.values, floor)
    grid = np.unique(np.append(values, floor))
    grid = grid[np.unique(np.linspace(0, len(grid) - 1, GRID).round().astype(int))]
    grid = grid if len(grid) > 1 else np.append(grid, floor + 1 + abs(floor))
    lower = np.minimum(np.searchsorted(grid, values, "right") - 1, len(grid) - 2)
    upper_share = (values - grid[lower]) / (grid[lower + 1] - grid[lower])
    chances = np.zeros((maximum.n, len(grid)))
    np.add.at(chances, (maximum.owners, lower), maximum.probs * (1 - upper_share))
    np.add.at(chances, (maximum.owners, lower + 1), maximum.probs * upper_share)
    return grid, chances


class Tolls:
    def __init__(self, maximum: Maximum, floor: float, rules: Rules) -> None:
        levels, self._budget = _in_levels(rules)
        self._grid, chances = _on_grid(maximum, floor)
        # What rounds to nothing is seen at the start, for nothing.
        self._start = np.diff(np.cumsum(chances[levels == 0], axis=1).prod(axis=0), prepend=0.0)
        paid = (levels > 0) & (levels <= self._budget)
        self._chances, self._levels, self._fees = chances[paid], levels[paid], rules.fees[paid]
        self._up_to = np.cumsum(self._chances, axis=1)

    def _solved(self, tolls: Floats) -> tuple[float, Floats]:
        """The bound, and how often each item is probed on average."""
        values = np.tile(self._grid, (self._budget + 1, 1))
        moves = np.full(values.shape, -1)
        for left in range(1, self._budget + 1):
            later = values[np.maximum(left - self._levels, 0)]
            rises = np.cumsum((self._chances * later)[:, :0:-1], axis=1)[:, ::-1]
            worth = self._up_to * later - (tolls + self._fees)[:, None]
            worth[:, :-1] += rises
            worth[self._levels > left] = -np.inf
            moves[left] = np.where(worth.max(axis=0) > self._grid, worth.argmax(axis=0), -1)
            values[left] = np.maximum(self._grid, worth.max(axis=0))
        masses, uses = np.zeros(values.shape), np.zeros(len(tolls))
        masses[-1] = self._start
        for left in range(self._budget, 0, -1):
            items = np.unique(moves[left][(moves[left] >= 0) & (masses[left] > 0)])
            own = (moves[left] == items[:, None]) * masses[left]
            below = np.cumsum(own, axis=1) - own
            after = own * self._up_to[items] + below * self._chances[items]
            np.add.at(masses, left - self._levels[items], after)
            uses[items] += own.sum(axis=1)
        return float((self._start * values[-1]).sum() + tolls.sum()), uses

    def bound(self, seconds: float) -> float | None:
        """On the reward, net of the price. None if there is too little time."""
        if not len(self._levels):
            return float((self._start * self._grid).sum())
        each = self._budget * cost.seconds(python_call=5, numpy_digit=self._chances.size / 2)
        if FEWEST_STEPS * each > seconds:
            return None
        steps = cost.how_many(seconds, each, FEWEST_STEPS, min(MOST_STEPS, 40 * len(self._levels)))
        scales = (self._chances * (self._grid - self._grid[0])).sum(axis=1)
        tolls, best = np.zeros(len(scales)), math.inf
        for length in np.geomspace(FIRST_STEP, LAST_STEP, steps):
            clock.current().check()
            bound, uses = self._solved(tolls)
            best, surplus = min(best, bound), uses - 1
            tolls = np.maximum(tolls + length * scales * np.clip(surplus, -0.25, 1.0), 0.0)
        scale = np.abs(self._grid).max() + scales.sum()
        return best + ROUNDOFF * (self._budget + 1) * (len(self._grid) + 10) * float(scale)
