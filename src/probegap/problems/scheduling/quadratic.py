"""Set values that are a constant, plus a term for each member and for each pair of members."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.layers.affordable_sets import AffordableSets, count_sets
from probegap.engine.outcomes import Outcomes
from probegap.engine.space import Question, SetValues, Space, Work
from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.rules import with_slack
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, kernel, light

MOST_LISTED = 1e6


@dataclass(frozen=True)
class Quadratic:
    """Rewards; `pairs` is symmetric with a zero diagonal."""

    constant: float
    singles: Floats
    pairs: Floats

    def reward(self, chosen: Mask) -> float:
        within = self.pairs[np.ix_(chosen, chosen)].sum() / 2
        return float(self.constant + self.singles[chosen].sum() + within)

    def gains(self, chosen: Mask) -> Floats:
        return self.singles + self.pairs[chosen].sum(axis=0)

    losses = gains  # The diagonal is zero, so a member's own pair adds nothing.


class QuadraticSets(Space):
    name = "sum over pairs of items"

    def __init__(self, outcomes: Outcomes, quadratic: Callable[[], Quadratic]) -> None:
        self.outcomes, self.quadratic = outcomes, quadratic
        self._single = np.ones(outcomes.n, np.int64)

    def work(self, question: Question, budget: float) -> Work | None:
        if question != "sets":
            return None
        sets, _, size = AffordableSets.predicted(self.outcomes.costs, self._single, budget)
        pair_bytes = 32 * self.outcomes.n**2
        if sets <= MOST_LISTED:
            return Work(cost.seconds(listed_set=sets, listed_byte=size), size + pair_bytes, sets)
        if sets == math.inf:
            return Work(math.inf, math.inf, sets)
        # Unequal costs make the front longer, and so slower to search.
        searching = 4 if np.ptp(self.outcomes.costs) else 1
        return Work(cost.seconds(visited_set=searching * sets), pair_bytes, sets)

    def sets(self, budget: float) -> SetValues:
        if count_sets(self.outcomes.costs, self._single, self._single, budget) > MOST_LISTED:
            return self._front(budget)
        listing, form = AffordableSets(self.outcomes.costs, self._single, budget), self.quadratic()
        rewards = _rewards(listing.parent, listing.last, form.constant, form.singles, form.pairs)
        return SetValues(listing.costs, rewards, lambda s: np.array(listing.kinds(s), np.int64))

    def _front(self, budget: float) -> SetValues:
        """Only the sets that no cheaper one matches, from a walk that lists none."""
        form, order = self.quadratic(), np.argsort(self.outcomes.costs, kind="stable")
        shared = (self.outcomes.costs[order], form.singles[order], form.pairs[np.ix_(order, order)])
        depth = self.outcomes.most_probes(with_slack(budget))
        fronts = {-1: (np.zeros(1), np.zeros(1), np.full((1, depth), -1))}

        def walk(first: int) -> None:
            fronts[first] = _front_from(first, *shared, with_slack(budget), depth)

        for_each(walk, np.flatnonzero(shared[0] <= with_slack(budget)).tolist())
        costs, gains, ranks = map(
            np.concatenate, zip(*map(fronts.get, sorted(fronts)), strict=True)
        )
        return SetValues(costs, form.constant + gains, lambda s: order[ranks[s][ranks[s] >= 0]])


@kernel
def _front_from(
    first: int, costs: Floats, singles: Floats, pairs: Floats, limit: float, depth: int
) -> tuple[Floats, Floats, Ints]:
    """Among the sets whose first item is this one. Along the front, cost and gain both rise."""
    n, size, level = len(costs), 0, 0
    front_costs, front_gains, members = np.empty(16), np.empty(16), np.empty((16, depth), np.int64)
    picks, spent, gained = np.full(depth + 1, -1), np.zeros(depth + 1), np.zeros(depth + 1)
    gains = np.empty((depth + 1, n))
    gains[0], item = singles, first
    while True:
        total, gain = spent[level] + costs[item], gained[level] + gains[level, item]
        picks[level] = item
        place, end = 0, size
        while place < end:
            middle = (place + end) // 2
            place, end = (middle + 1, end) if front_costs[middle] <= total else (place, middle)
        if place == 0 or gain > front_gains[place - 1]:
            place -= place > 0 and front_costs[place - 1] == total
            while end < size and front_gains[end] <= gain:
                end += 1
            if size == len(front_costs):
                front_costs, front_gains = (
                    np.append(front_costs, front_costs),
                    np.append(front_gains, front_gains),
                )
                members = np.concatenate((members, members))
            kept = size - end
            front_costs[place + 1 : place + 1 + kept] = front_costs[end:size].copy()
            front_gains[place + 1 : place + 1 + kept] = front_gains[end:size].copy()
            members[place + 1 : place + 1 + kept] = members[end:size].copy()
            front_costs[place], front_gains[place], size = total, gain, place + 1 + kept
            members[place], members[place, : level + 1] = -1, picks[: level + 1]
        if item + 1 < n and level + 1 < depth and total + costs[item + 1] <= limit:
            for later in range(item + 1, n):
                gains[level + 1, later] = gains[level, later] + pairs[item, later]
            level += 1
            spent[level], gained[level] = total, gain
        while level and (item + 1 == n or spent[level] + costs[item + 1] > limit):
            level -= 1
            item = picks[level]
        if not level:
            return front_costs[:size], front_gains[:size], members[:size]
        item += 1


@light()
def _rewards(parent: Ints, last: Ints, constant: float, singles: Floats, pairs: Floats) -> Floats:
    rewards = np.full(len(parent), constant)
    for s in range(1, len(parent)):
        gain, member = singles[last[s]], parent[s]
        while member:
            gain += pairs[last[s], last[member]]
            member = parent[member]
        rewards[s] = rewards[parent[s]] + gain
    return rewards
