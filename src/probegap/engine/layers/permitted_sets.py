"""The sets that a policy can reach under constraints, and backward induction over them.

We list them breadth first, by asking the rules what may come next. `Layers` finds a set's block
through the chain of its lowest members, so the sets on those chains are listed too, as
*scaffolding* that no move leads to. Identical items are probed in the order of the file.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from probegap.engine.layers.affordable_sets import AffordableSets
from probegap.engine.layers.by_budget import Blocks, Layers
from probegap.engine.outcomes import STOP, Chooser, Outcomes, product, strides_of
from probegap.engine.space import Objective, Question, SetValues, Work, passes
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import Rules, Terms
from probegap.model.seeds import stream
from probegap.runtime import clock, cost

MOST_CELLS, MOST_MOVE_WORDS = 2e8, 2e7  # Sets times items, and the size of one layer's moves.
PILOT_WALKS, LONGEST_WALK = 8, 2_000
Keys = NDArray[Any]  # One for each set, which sorts.


class _TooMany(Exception):
    pass


def _keys(sets: Mask) -> Keys:
    packed = np.packbits(sets, axis=1)
    packed = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))
    return packed.view(np.uint64 if packed.shape[1] == 8 else f"V{packed.shape[1]}").ravel()


def _bytes_of(keys: Keys) -> NDArray[np.uint8]:
    return keys.view(np.uint8).reshape(len(keys), keys.itemsize)


def _sets_of(keys: Keys, n: int) -> Mask:
    return np.unpackbits(_bytes_of(keys), axis=1, count=n).astype(bool)


def _flipped(keys: Keys, items: Ints) -> Keys:
    changed = keys.copy()
    _bytes_of(changed)[np.arange(len(keys)), items // 8] ^= (128 >> items % 8).astype(np.uint8)
    return changed


def _last_of(sets: Mask) -> Ints:
    return np.asarray(sets.shape[1] - 1 - sets[:, ::-1].argmax(axis=1))


class PermittedSets(AffordableSets):
    """`moves[row[s], item]` is the set after that probe, or −1 if the rules forbid it."""

    def __init__(self, costs: Floats, allowed: Callable[[Mask], Mask]) -> None:
        n = len(costs)
        reached, open_ = _breadth_first(n, allowed)
        layers = list(reached)
        for size in range(len(layers) - 1, 1, -1):
            parents = _flipped(layers[size], _last_of(_sets_of(layers[size], n)))
            layers[size - 1] = np.union1d(layers[size - 1], parents)
        self.layer_starts = starts = np.cumsum([0, *map(len, layers)])
        self.rank, self.sizes = np.arange(n), np.repeat(np.arange(len(layers)), np.diff(starts))
        self.parent, self.last = np.full((2, starts[-1]), -1)
        self.costs, self.reached = np.zeros(starts[-1]), np.arange(starts[-1]) == 0
        self.row = np.where(np.arange(starts[-1]) < starts[-2], np.arange(starts[-1]), -1)
        self.children, self.moves = np.full((2, starts[-2], n), -1, np.int32)

        def place(size: int, keys: Keys) -> Ints:
            return np.asarray(starts[size] + np.searchsorted(layers[size], keys))

        for size in range(1, len(layers)):
            own, last = np.arange(*starts[size : size + 2]), _last_of(_sets_of(layers[size], n))
            parent = place(size - 1, _flipped(layers[size], last))
            self.parent[own], self.last[own], self.children[parent, last] = parent, last, own
            self.costs[own] = self.costs[parent] + costs[last]
            self.reached[place(size, reached[size])] = True
            which, items = np.nonzero(open_[size - 1])
            after = place(size, _flipped(reached[size - 1][which], items))
            self.moves[place(size - 1, reached[size - 1])[which], items] = after

    def states(self, counts: Ints) -> float:
        """How many joint outcomes all its sets have."""
        sizes = np.ones(len(self))
        for first, end in zip(self.layer_starts[1:], self.layer_starts[2:], strict=False):
            sizes[first:end] = sizes[self.parent[first:end]] * counts[self.last[first:end]]
        return float(sizes.sum())


def _breadth_first(n: int, allowed: Callable[[Mask], Mask]) -> tuple[list[Keys], list[Mask]]:
    """By size: the sets that can be reached, and the probes that each allows."""
    layers, open_ = [_keys(np.zeros((1, n), bool))], []
    while True:
        clock.current().check()
        if sum(map(len, layers)) * n > MOST_CELLS:
            raise _TooMany
        open_.append(allowed(_sets_of(layers[-1], n)))
        if open_[-1].sum() * layers[0].itemsize / 8 > MOST_MOVE_WORDS:
            raise _TooMany
        which, items = np.nonzero(open_[-1])
        if not len(which):
            return layers, open_
        layers.append(np.unique(_flipped(layers[-1][which], items)))


def _is_hopeless(n: int, allowed: Callable[[Mask], Mask]) -> bool:
    """Knuth's estimate of the orders of k probes, by random walks. A set has at most k!."""
    probed, orders = np.zeros((PILOT_WALKS, n), bool), np.ones(PILOT_WALKS)
    rng = stream(0, "permitted sets")
    for size in range(1, LONGEST_WALK):
        if not (open_ := allowed(probed)).any():
            return False
        orders *= open_.sum(axis=1) / size
        if orders.mean() * n > MOST_CELLS:
            return True
        probed[np.arange(PILOT_WALKS), (rng.random(open_.shape) * open_).argmax(axis=1)] = True
    return True


class Listings:
    """An instance's permitted sets, for the latest budgets. Predicting their number lists them."""

    def __init__(self, rules: Rules, groups: list[Ints] | None = None) -> None:
        self.rules, self.groups = rules, [group for group in groups or () if len(group) > 1]
        self._kept: dict[float, PermittedSets | None] = {}

    def within(self, budget: float) -> PermittedSets | None:
        """None if they are too many."""
        budget = min(budget, self.rules.budget)
        if budget not in self._kept:
            self._kept = {b: kept for b, kept in self._kept.items() if b in (0, self.rules.budget)}
            self._kept[budget] = self._listed(self.rules.under(Terms(budget)))
        return self._kept[budget]

    def _listed(self, rules: Rules) -> PermittedSets | None:
        def allowed(probed: Mask) -> Mask:
            open_ = rules.allowed(probed)
            for group in self.groups:
                open_[:, group[1:]] &= probed[:, group[:-1]]
            return open_

        if _is_hopeless(len(rules.costs), allowed):
            return None
        try:
            return PermittedSets(rules.costs, allowed)
        except _TooMany:
            return None


def in_any_order(choose: Chooser, groups: list[Ints], counts: Ints) -> Chooser:
    """A caller may have probed identical items in any order, so the seen ones move up."""

    def reordered(states: States) -> Ints:
        places = np.tile(np.arange(len(counts)), (len(states), 1))
        for group in groups:
            unprobed = states[:, group] == counts[group]
            places[:, group] = group[np.argsort(unprobed, axis=1, kind="stable")]
        items = choose(np.take_along_axis(states, places, axis=1))
        return np.where(items == STOP, STOP, places[np.arange(len(states)), items])

    return reordered


class PermittedLayers(Layers):
    name = "layers of permitted sets"

    def __init__(
        self, outcomes: Outcomes, objective: Objective, listings: Listings, batch: int = 1 << 13
    ) -> None:
        super().__init__(outcomes, objective, batch)
        self.listings = listings

    def serves(self, question: Question, rules: Rules) -> bool:
        return True

    def work(self, question: Question, budget: float) -> Work:
        listing = self.listings.within(math.inf if question == "soft" else budget)
        if listing is None:
            return Work(math.inf, math.inf, math.inf)
        states, n = listing.states(self.outcomes.counts), self.outcomes.n
        filling = self.objective.seconds + cost.seconds(state_digit=n + 10)
        sweeps = cost.seconds(state_digit=2 * listing.sizes[-1] * passes(question))
        seconds = states * (filling + sweeps) + cost.seconds(listed_set=len(listing) * n)
        return Work(seconds, 16 * states + 2 * listing.moves.nbytes, states)

    def listing_within(self, budget: float) -> PermittedSets:
        listing = self.listings.within(budget)
        assert listing is not None, "its work is infinite"
        return listing

    def sets(self, budget: float) -> SetValues:
        found, kept = super().sets(budget), np.flatnonzero(self.listing_within(budget).reached)
        return SetValues(found.costs[kept], found.rewards[kept], lambda at: found.members(kept[at]))

    def chooser(self, price: float, budget: float) -> Chooser:
        return in_any_order(
            super().chooser(price, budget), self.listings.groups, self.outcomes.counts
        )


class PermittedInTable(PermittedLayers):
    """The same, where all stop rewards at once are quicker than the permitted ones one by one."""

    name = "layers of permitted sets, on a table of stop values"

    def __init__(self, outcomes: Outcomes, objective: Objective, listings: Listings) -> None:
        assert objective.whole_table is not None
        size, self._table = product(outcomes.counts + 1), cache(objective.whole_table)
        self._filling = Work(size * objective.whole_table_seconds, 26 * size)

        def looked_up(states: States) -> Floats:
            return self._table()[states @ strides_of(outcomes.counts + 1)]

        each = cost.seconds(state_digit=outcomes.n)
        super().__init__(outcomes, Objective(looked_up, each), listings)

    def work(self, question: Question, budget: float) -> Work:
        own, more = super().work(question, budget), self._filling
        return Work(own.seconds + more.seconds, own.bytes + more.bytes, own.states)

    def blocks(self, budget: float) -> Blocks:
        self._table()  # Before the threads ask for it.
        return super().blocks(budget)

    def release(self) -> None:
        self._table.cache_clear()
        super().release()
