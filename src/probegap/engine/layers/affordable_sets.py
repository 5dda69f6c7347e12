"""Every set of items that fits a budget, listed by size, with links to the sets one probe larger.

A *kind* is one item, or several identical ones, and a set says how many of each kind it holds.
Kinds are ranked by cost. The affordable extensions of a set then stand next to each other in the
list, so no hash table is needed to find them.
"""

import math
from functools import lru_cache

import numpy as np

from probegap.model.arrays import Floats, Ints, States
from probegap.model.rules import with_slack
from probegap.runtime.kernels import light

HOPELESS, FEW_KINDS = 1e13, 64
_DISTINCT_TOTALS = 4096


def count_sets(costs: Floats, copies: Ints, weights: Floats | Ints, budget: float) -> float:
    """At least Σ over affordable sets of Π weights: exact unless the totals are very many."""
    if len(costs) > FEW_KINDS:
        return _counted(costs, copies, weights, budget)
    return _counted_once(*(tuple(own.tolist()) for own in (costs, copies, weights)), budget)


@lru_cache(maxsize=1024)
def _counted_once(
    costs: tuple[float, ...], copies: tuple[int, ...], weights: tuple[float, ...], budget: float
) -> float:
    """Every row of a sweep asks about the same few shapes."""
    return _counted(np.array(costs, float), np.array(copies), np.array(weights), budget)


def _counted(costs: Floats, copies: Ints, weights: Floats | Ints, budget: float) -> float:
    if budget < 0:
        return 0.0
    order = np.argsort(costs, kind="stable")
    limit = min(with_slack(with_slack(budget)), 2 * float(costs @ copies))
    if copies.max() > 1 and 0 < costs.min() == costs.max() and (weights == 1).all():
        return _count_by_size(copies, int(min(copies.sum(), limit / costs[0])))
    return _count(costs[order], copies[order], np.asarray(weights, dtype=float)[order], limit)


def _count_by_size(copies: Ints, largest: int) -> float:
    """At equal costs only a set's size matters, which keeps thousands of copies quick to count."""
    ways = np.append(1.0, np.zeros(largest))
    for most in copies:
        ways = np.cumsum(ways)
        ways[most + 1 :] -= ways[: -most - 1].copy()
        if ways.sum() > HOPELESS:
            return math.inf
    return float(ways.sum())


class AffordableSets:
    """Set 0 is empty. Set s is `parent[s]` plus one of kind `last[s]`.

    `children[row[s], kind]` is s plus one of that kind, or −1. A set that cannot grow has row −1.
    """

    def __init__(self, costs: Floats, copies: Ints, budget: float) -> None:
        order = np.argsort(costs, kind="stable")
        self.rank = np.argsort(order)
        room = int(count_sets(costs, copies, np.ones(len(costs)), budget))
        built = _build(costs[order], copies[order], order, with_slack(budget), room)
        self.parent, self.last, self.sizes, self.costs, self.row, self.children = built
        self.moves = self.children  # Every link is a probe that may be made.
        self.layer_starts = np.searchsorted(self.sizes, np.arange(self.sizes[-1] + 2))

    def __len__(self) -> int:
        return len(self.parent)

    @staticmethod
    def predicted(costs: Floats, copies: Ints, budget: float) -> tuple[float, float, float]:
        """The number of sets, of those that can grow, and the bytes that they take."""
        ones = np.ones(len(costs))
        sets = count_sets(costs, copies, ones, budget)
        growing = count_sets(costs, copies, ones, with_slack(budget) - costs.min())
        return sets, growing, 64 * sets + 4 * growing * len(costs)

    def kinds(self, index: int) -> list[int]:
        members = []
        while index:
            members.append(int(self.last[index]))
            index = self.parent[index]
        return members[::-1]

    def find(self, kinds: Ints) -> int:
        """The set with these members, or −1 if it is not affordable."""
        index = 0
        for kind in kinds:
            if index < 0 or self.row[index] < 0:
                return -1
            index = int(self.children[self.row[index], kind])
        return index


@light()
def _count(costs: Floats, copies: Ints, weights: Floats, limit: float) -> float:
    totals, ways = np.zeros(1), np.ones(1)
    for kind in range(len(costs)):
        most = copies[kind] if costs[kind] == 0 else int(min(copies[kind], limit / costs[kind]))
        all_totals, all_ways = (
            np.empty(len(totals) * (most + 1)),
            np.empty(len(totals) * (most + 1)),
        )
        used = 0
        for place in range(len(totals)):
            for taken in range(most + 1):
                if totals[place] + taken * costs[kind] <= limit:
                    all_totals[used] = totals[place] + taken * costs[kind]
                    all_ways[used] = ways[place] * weights[kind] ** taken
                    used += 1
        # Merging close totals into the lowest can only overcount.
        width = limit / _DISTINCT_TOTALS if used > _DISTINCT_TOTALS else 0.0
        totals, ways = np.empty(used), np.zeros(used)
        kept = 0
        for place in np.argsort(all_totals[:used]):
            if kept == 0 or all_totals[place] > totals[kept - 1] + width:
                totals[kept] = all_totals[place]
                kept += 1
            ways[kept - 1] += all_ways[place]
        totals, ways = totals[:kept], ways[:kept]
        if ways.sum() > HOPELESS:
            return math.inf
    return ways.sum()


@light()
def _build(
    costs: Floats, copies: Ints, kind_of_rank: Ints, limit: float, room: int
) -> tuple[Ints, Ints, Ints, Floats, Ints, States]:
    parent, rank = np.full(room, -1), np.full(room, -1)
    run, sizes = np.zeros(room, np.int32), np.zeros(room, np.int64)
    totals, row = np.zeros(room), np.full(room, -1)
    first_rank, first_child = np.empty(room, np.int32), np.empty(room + 1, np.int64)
    count, rows, s = 1, 0, 0
    while s < count:
        first_rank[s] = rank[s] if s and run[s] < copies[rank[s]] else rank[s] + 1
        first_child[s] = count
        for added in range(first_rank[s], len(costs)):
            if totals[s] + costs[added] > limit:
                break
            parent[count], rank[count], sizes[count] = s, added, sizes[s] + 1
            run[count] = run[s] + 1 if added == rank[s] else 1
            totals[count] = totals[s] + costs[added]
            count += 1
        if totals[s] + costs[0] <= limit:
            row[s] = rows
            rows += 1
        s += 1
    first_child[count] = count

    children = np.full((rows, len(costs)), -1, np.int32)
    last = np.full(count, -1)
    for s in range(count):
        if s:
            last[s] = kind_of_rank[rank[s]]
        if row[s] < 0:
            continue
        for added in range(len(costs)):
            # A lower rank joins the parent first, and this set's last member follows.
            base, top = s, added
            if added < rank[s]:
                base, top = children[row[parent[s]], kind_of_rank[added]], rank[s]
            if base >= 0 and top >= first_rank[base]:
                child = first_child[base] + top - first_rank[base]
                if child < first_child[base + 1]:
                    children[row[s], kind_of_rank[added]] = child
    return parent[:count], last, sizes[:count], totals[:count], row[:count], children
