"""The best policy that probes some items in a fixed order, and only chooses when to stop.

For one order, this is optimal stopping: going backwards, a state is worth the better of stopping
and of the mean over the next item's outcomes, less that probe's price. We build the orders from
their last item to their first, depth first, so that orders with the same ending share that work.

Each subset of the items owns a *block*, with an entry for each joint outcome of its members. The
outcomes are the digits of the entry's position, and the first member is the lowest digit.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probegap.engine.outcomes import STOP, TIE, Chooser, Outcomes, product
from probegap.engine.space import Objective, RewardAndSpend, Work
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.runtime import clock, cost
from probegap.runtime.kernels import for_each, in_pieces, portable

LONGEST = 24
# Two orders add the same terms up differently, so their values tie less closely than two moves do.
SAME_VALUE = 1e-12


@dataclass(frozen=True)
class Order:
    items: Ints
    point: RewardAndSpend


def best_of(orders: list[Order], price: float) -> Order:
    """The order with the best net value, and among equals the one that spends least."""
    nets = np.array([order.point.reward - price * order.point.spend for order in orders])
    tied = np.flatnonzero(nets >= nets.max() - SAME_VALUE * abs(nets.max()))
    return min((orders[at] for at in tied), key=lambda order: order.point.spend)


class Orders:
    """Every order of `items`. Identical items keep their own order, since it cannot matter."""

    def __init__(
        self, outcomes: Outcomes, objective: Objective, groups: list[Ints], items: Ints
    ) -> None:
        self.outcomes, self.objective, self.items = outcomes, objective, np.sort(items)
        self.counts = outcomes.counts[self.items]
        self._all_groups = groups

    @cached_property
    def _groups(self) -> list[Ints]:
        places = np.full(self.outcomes.n, -1)
        places[self.items] = np.arange(len(self.items))
        own = (np.sort(places[group][places[group] >= 0]) for group in self._all_groups)
        return [group for group in own if len(group)]

    def work(self, passes: int) -> Work:
        states = product(self.counts + 1)
        if len(self.items) > LONGEST:
            return Work(math.inf, math.inf, states)
        # `endings[d]` counts the distinct ways to fill the last d places, divided by d!.
        endings = np.ones(1)
        for group in self._groups:
            endings = np.convolve(endings, [1 / math.factorial(d) for d in range(len(group) + 1)])
        widest = np.cumprod(np.append(1.0, np.sort(self.counts)[::-1]))[::-1]
        edges = sum(
            math.factorial(d) * endings[d] * (2 * widest[d - 1] + len(self.items))
            for d in range(1, len(endings))
        )
        filling = states * (self.objective.seconds + cost.seconds(state_digit=self.outcomes.n))
        filling += cost.seconds(set_comparison=2.0 ** len(self.items) / 4)
        return Work(filling + passes * cost.seconds(tally_edge=edges), 80 * states, states)

    def _stop_rewards(self, items: Ints) -> Floats:
        rewards, seconds = self.objective.rewards, self.objective.seconds
        batches = self.outcomes.worlds(items)
        return np.concatenate([in_pieces(rewards, states, seconds) for states, _ in batches])

    @cached_property
    def _blocks(self) -> tuple[Floats, Ints]:
        """All blocks end to end, and where each starts. A subset's number has a bit an item."""
        bits = np.arange(len(self.items))
        blocks = [self._stop_rewards(self.items[s >> bits & 1 == 1]) for s in range(1 << len(bits))]
        return np.concatenate(blocks), np.cumsum([0, *map(len, blocks)])

    def solve(self, price: float) -> Order:
        """The order and stopping rule that maximise reward − price × spend."""
        stop, starts = self._blocks
        if not len(self.items):
            return Order(self.items, RewardAndSpend(float(stop[0]), 0.0))
        next_twin = np.full(len(self.items), -1)
        for group in self._groups:
            next_twin[group[:-1]] = group[1:]
        probs, costs = self.outcomes.probs[self.items], self.outcomes.costs[self.items]
        found: dict[int, Order] = {}

        def search(last: int) -> None:
            order, reward, spend = _search(
                last, stop, starts, next_twin, self.counts, probs, costs, price
            )
            found[last] = Order(self.items[order], RewardAndSpend(reward, spend))

        for_each(search, [int(group[-1]) for group in self._groups])
        clock.current().check()
        return best_of([found[last] for last in sorted(found, reverse=True)], price)

    def chooser(self, order: Ints, price: float) -> Chooser:
        """The moves of that order, stopping wherever going on is not worth the price."""
        outcomes = self.outcomes
        goes_on: list[Mask] = []
        # Here the digits follow the order, so the item that is probed last is the highest.
        rewards = self._stop_rewards(order)
        spends = np.zeros(len(rewards))
        for depth in reversed(range(len(order))):
            item, stop = order[depth], self._stop_rewards(order[:depth])
            before, spent = np.empty(len(stop)), np.empty(len(stop))
            probs = outcomes.probs[item, : outcomes.counts[item]]
            shared = (len(stop), probs, outcomes.costs[item], price)
            _step_back(rewards, spends, stop, before, spent, *shared)
            goes_on.insert(0, before != stop)
            rewards, spends = before, spent

        def choose(states: States) -> Ints:
            actions, rows = np.full(len(states), STOP), np.arange(len(states))
            places, stride = np.zeros(len(states), np.int64), 1
            for item, going in zip(order, goes_on, strict=True):
                rows = rows[going[places[rows]]]
                seen = states[rows, item] != outcomes.counts[item]
                actions[rows[~seen]], rows = item, rows[seen]
                places[rows] += stride * states[rows, item].astype(np.int64)
                stride *= int(outcomes.counts[item])
            return actions

        return choose


@portable
def _step_back(
    rewards: Floats, spends: Floats, stop: Floats, before: Floats, spent: Floats, stride: int,
    probs: Floats, probe_cost: float, price: float,
) -> None:  # fmt: skip
    """Fill `before` and `spent`, for the block without the item whose digit has this stride."""
    for outer in range(0, len(stop), stride):
        for inner in range(stride):
            reward, spend, at = 0.0, probe_cost, outer + inner
            for outcome in range(len(probs)):
                source = outer * len(probs) + outcome * stride + inner
                reward += probs[outcome] * rewards[source]
                spend += probs[outcome] * spends[source]
            if reward - price * spend > stop[at] + TIE * abs(stop[at]):
                before[at], spent[at] = reward, spend
            else:
                before[at], spent[at] = stop[at], 0.0


@portable
def _search(
    last: int, stop: Floats, starts: Ints, next_twin: Ints, counts: Ints, probs: Floats,
    costs: Floats, price: float,
) -> tuple[Ints, float, float]:  # fmt: skip
    """The best order that ends in `last`. `order[place]` is the item that stands there."""
    n, subset = len(counts), len(starts) - 2
    rewards, spends = stop.copy(), np.zeros(len(stop))
    order, best_order = np.full(n, n), np.full(n, n)
    best_net, best_reward, best_spend = -np.inf, 0.0, 0.0
    place, item = n - 1, last
    while True:
        while item >= 0 and not (
            subset >> item & 1 and (next_twin[item] < 0 or not subset >> next_twin[item] & 1)
        ):
            item -= 1
        if item < 0:
            if place >= n - 2:
                return best_order, best_reward, best_spend
            place += 1
            subset, item = subset | 1 << order[place], order[place] - 1
            continue
        stride = 1
        for lower in range(item):
            if subset >> lower & 1:
                stride *= counts[lower]
        order[place], rest = item, subset ^ 1 << item
        first, end = starts[rest], starts[rest + 1]
        _step_back(
            rewards[starts[subset] :], spends[starts[subset] :], stop[first:end],
            rewards[first:end], spends[first:end], stride, probs[item, : counts[item]],
            costs[item], price,
        )  # fmt: skip
        if place:
            place, subset, item = place - 1, rest, n - 1
            continue
        net, noise = rewards[0] - price * spends[0], SAME_VALUE * abs(rewards[0])
        if net > best_net + noise or (net >= best_net - noise and spends[0] < best_spend):
            best_net, best_reward, best_spend = max(net, best_net), rewards[0], spends[0]
            best_order[:] = order
        item = -1
