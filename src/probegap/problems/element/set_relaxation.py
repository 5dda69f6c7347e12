"""A proven bound on the best set for picking one item.

Let zᵢ = 1 for a probed item. No probed reward exceeds t with chance exp(Σ zᵢ log Fᵢ(t)), which is
convex in z. So the expected maximum is concave in z, and at any fractional z its tangent, spent as
a fractional knapsack, bounds every set. Frank and Wolfe's method finds a good tangent. We branch on
the best mean that stays unprobed, and then on fractional items, always where the bound is highest.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from probegap.engine.maximum import Maximum
from probegap.model.arrays import Floats, Mask
from probegap.model.rules import Rules, with_slack
from probegap.optimize.precision import ROUNDOFF
from probegap.optimize.shares import best_shares
from probegap.runtime import clock, cost

STEPS, HALVINGS, MOST_NODES = 25, 5, 400
LEAST_LOG = -36.0  # In place of log 0. It moves a chance by less than rounding error.


@dataclass(order=True)
class _Node:
    """The sets that hold `inside`, and whose other members are `free`."""

    behind: float  # Its bound, negated so that the heap gives the highest.
    floor: float = field(compare=False)  # The best mean that is left.
    inside: Mask = field(compare=False)
    free: Mask = field(compare=False)
    shares: Floats | None = field(compare=False, default=None)  # None until it is solved.


class SetRelaxation:
    def __init__(self, maximum: Maximum, unprobed: Floats, lowest: float, rules: Rules) -> None:
        order = np.argsort(-maximum.values, kind="stable")
        self._values, self._owners = maximum.values[order], maximum.owners[order]
        self._steps = np.maximum(maximum.steps[order], LEAST_LOG)
        self._unprobed, self._lowest, self._rules = unprobed, lowest, rules

    def _reward_and_slopes(self, shares: Floats, floor: float) -> tuple[float, Floats]:
        knots = np.append(np.maximum(self._values, floor), floor)
        areas = -np.diff(knots) * np.exp(np.cumsum(self._steps * shares[self._owners]))
        below = np.cumsum(areas[::-1])[::-1]
        slopes = np.bincount(self._owners, -self._steps * below, len(shares)) - self._rules.fees
        return float(knots[0] - below[0] - (self._rules.fees * shares).sum()), slopes

    def _solved(self, node: _Node) -> _Node:
        costs, inside, free = self._rules.costs, node.inside, node.free
        room = max(0.0, with_slack(self._rules.budget) - costs[inside].sum())
        free = free & (costs <= room)
        even = min(1.0, room / (costs[free].sum() or 1.0))
        shares, bound = np.where(inside, 1.0, free * even), -node.behind
        for _ in range(STEPS):
            reward, slopes = self._reward_and_slopes(shares, node.floor)
            paying = free & (slopes > 0)
            corner = inside + paying * best_shares(slopes * paying, costs * paying, room)
            bound = min(bound, reward + float((slopes * (corner - shares)).sum()))
            if bound <= reward:
                break
            shares = shares + self._step(shares, corner - shares, node.floor) * (corner - shares)
        return _Node(-bound, node.floor, inside, free, shares)

    def _step(self, shares: Floats, way: Floats, floor: float) -> float:
        """Where the slope along the way turns. Late steps are short, so we bisect its logarithm."""
        low, high = 1e-3, 2.0
        for _ in range(HALVINGS):
            middle = min(1.0, (low * high) ** 0.5)
            rising = (self._reward_and_slopes(shares + middle * way, floor)[1] * way).sum() > 0
            low, high = (middle, high) if rising else (low, middle)
        return min(1.0, (low * high) ** 0.5)

    def _roots(self) -> Iterator[_Node]:
        inside, costs = np.zeros(len(self._unprobed), bool), self._rules.costs
        if not np.ptp(self._unprobed) and self._unprobed[0] == self._lowest:
            yield _Node(-np.inf, self._lowest, inside, ~inside)
            return
        for leader in np.argsort(-self._unprobed, kind="stable"):
            after = inside | (np.arange(len(inside)) == leader)
            yield _Node(-np.inf, float(self._unprobed[leader]), inside, ~after)
            if costs[inside := after].sum() > with_slack(self._rules.budget):
                return
        yield _Node(-np.inf, self._lowest, inside, ~inside)

    def node_seconds(self) -> float:
        each = cost.seconds(python_call=2, numpy_digit=2 * len(self._values))
        return STEPS * (HALVINGS + 2) * each

    def bound(self, seconds: float) -> float | None:
        """On the reward, net of the price. None if there is no time even for the first branches."""
        nodes, left = [], min(MOST_NODES + len(self._unprobed), seconds / self.node_seconds())
        for root in self._roots():
            if (left := left - 1) < 0:
                return None
            nodes.append(root)
        while (top := nodes[0]).shares is None or (top.free.any() and left >= 2):
            clock.current().check()
            heapq.heappop(nodes)
            if top.shares is None:
                heapq.heappush(nodes, self._solved(top))
                continue
            undecided = np.where(top.free, top.shares * (1 - top.shares), -1.0)
            if undecided.max() < 1e-9:
                heapq.heappush(nodes, top)
                break
            item, left = np.arange(len(undecided)) == undecided.argmax(), left - 2
            for inside in (top.inside, top.inside | item):
                heapq.heappush(nodes, _Node(top.behind, top.floor, inside, top.free & ~item))
        scale = max(abs(self._values[0]), abs(self._lowest)) + self._rules.fees.sum()
        return -nodes[0].behind + ROUNDOFF * (len(self._values) + 10) * scale
