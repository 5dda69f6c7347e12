"""The best policy of probing and placing that goes through the items in one fixed order.

At each item it may pass, place the item unseen, or probe it and then place it or pass. With a price
on probes, the best choice depends only on the position in the order and on the room left, so
backward induction over those two finds it, and gives its profit and spend. Under a hard budget it
also depends on what is left of that, with costs rounded up to whole levels. Room is counted on a
grid. Where that must round sizes up, an item may fit although the policy believes that it has
overflowed, so the profit comes from playing the policy at the real sizes.

The order matters. Items go by how sure they are to be worth their room, and the risky ones go
early, while a large size still does little harm. We try a few such orders and keep the best at each
price.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from probegap.engine.outcomes import Outcomes
from probegap.engine.space import RewardAndSpend
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import with_slack
from probegap.problems.core.abilities import Mover
from probegap.problems.knapsack.size_grid import SizeGrid
from probegap.runtime import clock, cost
from probegap.runtime.kernels import kernel

Moves = NDArray[np.int32]

PASS, PLACE, PROBE = range(3)
COARSEST, FINEST, MOST_CELLS = 256, 16_384, 1e7
# Each order ranks by profit over a size this far from the mean towards the likeliest one.
OPTIMISM = (0.0, 0.5, 1.0)
ORDERS = len(OPTIMISM) + 2
LEVELS_PER_PROBE = 4
# A hard budget acts as a price of unknown size. These are tried, as shares of a typical profit.
SHADOW_PRICES = (0.03, 0.15)


class _Solved(NamedTuple):
    """`moves` and `takes` are by position, budget left and room."""

    order: Ints
    fees: Ints  # Each probe's cost, in levels of the budget.
    net: float
    spend: float
    moves: Moves
    takes: Moves  # A probed item is placed if its outcome is among so many of the smallest.


class AlongOrder:
    def __init__(
        self, outcomes: Outcomes, sizes: Floats, profits: Floats, capacity: float, seconds: float,
        budget: float,
    ) -> None:  # fmt: skip
        self.outcomes, self.profits, self.real_sizes = outcomes, profits, sizes
        purses = self._fees(budget)[1] + 1
        orders = ORDERS + 2 * len(SHADOW_PRICES) * (purses > 1)
        self._per_level = (
            orders * purses * cost.seconds(ordered_move=float((outcomes.counts + 2).sum()))
        )
        levels = min(FINEST, seconds / self._per_level, MOST_CELLS / outcomes.n / purses)
        self.capacity = capacity
        self.grid = SizeGrid.of(sizes, capacity, 2 ** int(math.log2(max(COARSEST, levels))))
        self.sizes, self.room = self.grid.units(sizes), self.grid.room
        self.rounding = self.grid.rounding

    def seconds(self) -> float:
        return self._per_level * (self.room + 1)

    def _fees(self, budget: float) -> tuple[Ints, int]:
        """The costs and the budget, in whole levels."""
        costs = self.outcomes.costs
        if costs.sum() <= with_slack(budget):
            return np.zeros(len(costs), np.int64), 0
        most = LEVELS_PER_PROBE * max(1, self.outcomes.most_probes(budget))
        grid = SizeGrid.of(costs, budget, most)
        return grid.units(costs), grid.room

    def _orders(self, price: float) -> list[Ints]:
        probs, sizes = self.outcomes.probs, np.minimum(self.real_sizes, self.capacity)
        mean, likeliest = (probs * sizes).sum(axis=1), sizes[np.arange(len(sizes)), probs.argmax(1)]
        with np.errstate(divide="ignore", invalid="ignore"):
            ranks = [self.profits / (mean + share * (likeliest - mean)) for share in OPTIMISM]
            # The highest price on room at which probing the item, or placing it, still pays.
            fees = price * self.outcomes.costs[:, None]
            earned = np.cumsum(probs, axis=1) * self.profits[:, None] - fees
            probing = np.nan_to_num(earned / np.cumsum(probs * sizes, axis=1)).max(axis=1)
        ranks.append(np.maximum(probing, ranks[0]))
        orders = [np.argsort(-rank, kind="stable") for rank in ranks]
        # Items best placed unseen go before those best probed, which can fill the last room safely.
        return [
            *orders,
            orders[-1][np.argsort(self._late(orders[-1], probing > ranks[0]), kind="stable")],
        ]

    def _late(self, order: Ints, probed: Mask) -> Mask:
        mean = (self.outcomes.probs * np.minimum(self.real_sizes, self.capacity)).sum(axis=1)
        return probed[order] | (np.cumsum(mean[order]) > self.capacity)

    def _best(self, price: float, budget: float) -> _Solved:
        outcomes, (fees, purse) = self.outcomes, self._fees(budget)
        orders = self._orders(price)
        for share in SHADOW_PRICES if purse else ():
            orders += self._orders(price + share * self.profits.mean() / outcomes.costs.mean())[-2:]
        shared = (outcomes.counts, outcomes.probs, outcomes.costs, self.sizes, self.profits)

        def solved(order: Ints) -> _Solved:
            clock.current().check()
            return _Solved(order, fees, *_induct(order, *shared, self.room, price, fees, purse))

        return max(map(solved, orders), key=lambda found: found.net)

    def solve(self, price: float, budget: float) -> RewardAndSpend:
        best = self._best(price, budget)
        return RewardAndSpend(best.net + price * best.spend, best.spend)

    def mover(self, price: float, budget: float) -> Mover:
        order, fees, _, _, moves, takes = self._best(price, budget)
        counts = self.outcomes.counts

        def move(state: States, placed: Mapping[int, float]) -> tuple[str, int] | None:
            room, purse, seen = self.room, moves.shape[1] - 1, state < counts
            left = purse - int(fees[seen].sum())  # Also after probes that it did not choose.
            for position, item in enumerate(order.tolist()):
                purse = max(0, purse - int(fees[item] * seen[item]))
                if item in placed:
                    room -= int(self.grid.units(np.array(placed[item])))
                    if room < 0:
                        return None
                elif seen[item]:
                    if state[item] < takes[position, purse, room]:
                        return "place", item
                elif (own := moves[position, purse, room]) == PLACE:
                    return "place", item
                elif own == PROBE and fees[item] <= left:
                    return "probe", item
            return None

        return move

    def player(self, price: float, budget: float) -> Callable[[States], Floats]:
        order, fees, _, _, moves, takes = self._best(price, budget)

        def profits(worlds: States) -> Floats:
            room, (used, profit) = np.full(len(worlds), self.room), np.zeros((2, len(worlds)))
            purse = np.full(len(worlds), moves.shape[1] - 1)
            for position, item in enumerate(order.tolist()):
                move, seen = np.where(room < 0, PASS, moves[position, purse, room]), worlds[:, item]
                purse -= fees[item] * (move == PROBE)
                placed = (move == PLACE) | ((move == PROBE) & (seen < takes[position, purse, room]))
                room = np.where(placed, np.maximum(room - self.sizes[item, seen], -1), room)
                used += placed * self.real_sizes[item, seen]
                profit += (placed & (used <= with_slack(self.capacity))) * self.profits[item]
            return profit

        return profits


@kernel
def _induct(
    order: Ints, counts: Ints, probs: Floats, costs: Floats, sizes: Ints, profits: Floats,
    room: int, price: float, fees: Ints, purse: int,
) -> tuple[float, float, Moves, Moves]:  # fmt: skip
    """The net value and spend from the start, and what to do in each state."""
    moves, takes = np.zeros((2, len(order), purse + 1, room + 1), np.int32)
    net, spend, seen, seen_spend = np.zeros((4, purse + 1, room + 1))
    for position in range(len(order) - 1, -1, -1):
        item = order[position]
        for funds in range(purse + 1):
            later, paying = net[funds], spend[funds]
            # Downwards, so that each entry is overwritten only after all that read it.
            for left in range(room, -1, -1):
                blind = blind_spend = informed = informed_spend = 0.0
                taken = 0
                for outcome in range(counts[item]):
                    chance, after = probs[item, outcome], left - sizes[item, outcome]
                    placed = profits[item] + later[after] if after >= 0 else 0.0
                    blind += chance * placed
                    blind_spend += chance * paying[after] if after >= 0 else 0.0
                    pays = taken == outcome and after >= 0 and placed > later[left]
                    taken += pays
                    informed += chance * (placed if pays else later[left])
                    informed_spend += chance * paying[after if pays else left]
                takes[position, funds, left] = taken
                seen[funds, left] = informed - price * costs[item]
                seen_spend[funds, left] = informed_spend + costs[item]
                if blind > later[left]:
                    later[left], paying[left] = blind, blind_spend
                    moves[position, funds, left] = PLACE
                rest = funds - fees[item]
                if rest >= 0 and seen[rest, left] > later[left] * (1 + 1e-13):
                    later[left], paying[left] = seen[rest, left], seen_spend[rest, left]
                    moves[position, funds, left] = PROBE
    return net[purse, room], spend[purse, room], moves, takes
