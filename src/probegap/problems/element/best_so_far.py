"""Backward induction for picking one item. A state is just the probed set and the best value seen.

Let W(b) be the value of the state in which item i has joined the probed set and the best value is
b. Probing i at best value b is then worth P(Xᵢ ≤ b) W(b) + Σ over x > b of P(Xᵢ = x) W(x), which is
one running sum down the grid of values. Only two sizes of set are held at a time, so an item may
have thousands of outcomes.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from probegap.engine.layers.affordable_sets import AffordableSets
from probegap.engine.outcomes import STOP, TIE, Chooser, Outcomes
from probegap.engine.space import (
    Question,
    RewardAndSpend,
    SetValues,
    Space,
    Summaries,
    Work,
    passes,
)
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, in_order, kernel, light, spans, twin_of


class BestSoFar(Space):
    """`rewards[i, o]` is what item i yields at outcome o, and at its top digit while unprobed."""

    name = "best value so far"

    def __init__(self, outcomes: Outcomes, rewards: Floats, groups: list[Ints]) -> None:
        self.outcomes, self.rewards, self.groups = outcomes, rewards, groups
        self.leaders = np.array([group[0] for group in groups])
        self.copies = np.array([len(group) for group in groups])
        self.costs = outcomes.costs[self.leaders]
        self.unprobed = rewards[np.arange(outcomes.n), outcomes.counts]
        self._real = np.arange(rewards.shape[1]) < outcomes.counts[:, None]
        self._listing: tuple[float, AffordableSets, Floats] | None = None

    def _grid(self, budget: float) -> Floats:
        """The values that matter: none below what every reachable state is sure to get."""
        lowest = np.where(self._real, self.rewards, np.inf).min(axis=1)
        floor = np.minimum(lowest, self.unprobed).max()
        depth = self.outcomes.most_probes(budget)
        if depth < self.outcomes.n:
            floor = max(floor, np.sort(self.unprobed)[-1 - depth])
        return np.unique(np.append(np.maximum(self.rewards[self._real], floor), floor))

    def work(self, question: Question, budget: float) -> Work:
        budget = math.inf if question == "soft" else budget
        sets, growing, listing_bytes = AffordableSets.predicted(self.costs, self.copies, budget)
        width, kinds = len(self._grid(budget)), len(self.groups)
        depth = self.outcomes.most_probes(budget)
        fixed = listing_bytes + 24 * kinds * width
        overhead = cost.seconds(
            listed_set=sets, grid_member=sets * (depth + kinds), grid_mass=kinds * width
        )
        if question == "sets":
            products = cost.seconds(grid_product=sets * width * (depth + 2))
            return Work(overhead + products, fixed, sets * width)
        moves = min(growing * kinds, sets * min(depth, kinds / 2 if budget == math.inf else kinds))
        # The two widest layers of a full cube hold this share of it.
        held = growing * min(1.0, 1.7 / math.sqrt(kinds)) if budget == math.inf else growing
        seconds = overhead + passes(question) * moves * cost.seconds(grid_sum=width, grid_move=1)
        return Work(seconds, fixed + width * (16 * held + 4 * growing), sets * width)

    def release(self) -> None:
        self._listing = None

    def _sets(self, budget: float) -> tuple[AffordableSets, Floats]:
        """The affordable sets, and for each the best reward among the items left unprobed."""
        if self._listing is None or self._listing[0] != budget:
            listing = AffordableSets(self.costs, self.copies, budget)
            unprobed = self.unprobed[self.leaders]
            order = np.argsort(-unprobed, kind="stable")
            fallback = _fallbacks(listing.parent, listing.last, self.copies, unprobed, order)
            self._listing = (budget, listing, fallback)
        return self._listing[1:]

    def _masses(self, grid: Floats) -> Floats:
        masses = np.zeros((len(self.leaders), len(grid)))
        for kind, item in enumerate(self.leaders):
            count = self.outcomes.counts[item]
            places = np.searchsorted(grid, self.rewards[item, :count])
            np.add.at(masses[kind], places, self.outcomes.probs[item, :count])
        return masses

    def _sweep(
        self, price: float, budget: float, keep_moves: bool
    ) -> tuple[RewardAndSpend, States]:
        (listing, fallback), grid = self._sets(budget), self._grid(budget)
        masses = self._masses(grid)
        below = np.cumsum(masses, axis=1)
        moves = np.empty((len(listing.children) if keep_moves else 0, len(grid)), np.int32)
        later, later_row = np.empty((0, 2, len(grid))), 0
        edges = listing.layer_starts
        for first, end in zip(edges[-2::-1], edges[:0:-1], strict=True):
            growing = first + np.flatnonzero(listing.row[first:end] >= 0)
            if not len(growing):
                continue
            layer, first_row = np.empty((len(growing), 2, len(grid))), listing.row[growing[0]]
            shared = (
                first_row, layer, later_row, later, moves, listing.row, listing.children, fallback,
                grid, masses, below, self.costs, price,
            )  # fmt: skip
            pieces = spans(len(growing), cost.seconds(grid_sum=len(grid) * len(self.groups)))
            for_each(lambda task: _solve_sets(*task), [(growing[a:b], *shared) for a, b in pieces])
            later, later_row = layer, first_row
        if not len(later):
            return RewardAndSpend(max(grid[0], fallback[0]), 0.0), moves
        return RewardAndSpend(later[0, 0, 0], later[0, 1, 0]), moves

    def solve(self, price: float, budget: float) -> RewardAndSpend:
        return self._sweep(price, budget, keep_moves=False)[0]

    def rule(self, price: float, budget: float) -> Callable[[Mask, float], int]:
        """The next item, from which items were probed and the best reward among them."""
        moves = self._sweep(price, budget, keep_moves=True)[1]
        listing, grid = self._sets(budget)[0], self._grid(budget)
        kind_of = np.empty(self.outcomes.n, np.int64)
        for kind, group in enumerate(self.groups):
            kind_of[group] = kind

        def next_item(seen: Mask, best: float) -> int:
            index = listing.find(kind_of[seen])
            if index < 0 or listing.row[index] < 0:
                return STOP
            kind = moves[listing.row[index], min(int(np.searchsorted(grid, best)), len(grid) - 1)]
            return STOP if kind == STOP else int(np.flatnonzero((kind_of == kind) & ~seen)[0])

        return next_item

    def chooser(self, price: float, budget: float) -> Chooser:
        rule, items = self.rule(price, budget), np.arange(self.outcomes.n)

        def choose(states: States) -> Ints:
            seen = states != self.outcomes.counts
            best = np.where(seen, self.rewards[items, states], -np.inf).max(axis=1)
            return np.array(list(map(rule, seen, best)), np.int64)

        return choose

    def summaries(self, budget: float) -> Summaries:
        return _BestValues(self, budget)

    def sets(self, budget: float) -> SetValues:
        (listing, fallback), grid = self._sets(budget), self._grid(budget)
        masses = self._masses(grid)
        # Sum from the end nearest zero, so that a tiny expectation keeps its digits.
        from_top = grid[-1] <= 0
        chances = np.cumsum(masses, axis=1) if from_top else np.cumsum(masses[:, ::-1], axis=1)
        chances = chances[:, :-1] if from_top else chances[:, -2::-1]
        chances = np.ascontiguousarray(chances)
        rewards = np.empty(len(listing))
        shared = (rewards, listing.parent, listing.last, fallback, grid, chances, from_top)
        each = cost.seconds(grid_product=len(grid) * (listing.sizes[-1] + 2))
        for_each(lambda span: _set_rewards(span[0], span[1], *shared), spans(len(listing), each))

        def members(index: int) -> Ints:
            taken = np.bincount(
                np.array(listing.kinds(index), np.int64), minlength=len(self.groups)
            )
            return np.concatenate([g[:count] for g, count in zip(self.groups, taken, strict=True)])

        return SetValues(listing.costs, rewards, members)


class _BestValues(Summaries):
    """Every set has the same summaries: the grid of best values."""

    def __init__(self, space: BestSoFar, budget: float) -> None:
        self.space, self.budget, self.groups = space, budget, space.groups
        self.grid = space._grid(budget)
        self.width, self.work = len(self.grid), space.work("sets", budget)

    @cached_property
    def listing(self) -> AffordableSets:
        return self.space._sets(self.budget)[0]

    @cached_property
    def _chances(self) -> tuple[Floats, Floats]:
        masses = self.space._masses(self.grid)
        return masses, np.cumsum(masses, axis=1)

    def stop(self, s: int) -> Floats:
        return np.maximum(self.grid, self.space._sets(self.budget)[1][s])

    def averaged(self, s: int, kind: int, values: Floats) -> Floats:
        masses, below = self._chances
        means = values * below[kind]
        means[:, -2::-1] += np.cumsum(values[:, :0:-1] * masses[kind, :0:-1], axis=1)
        return means

    def place(self, s: int, state: States) -> int:
        seen = np.flatnonzero(state != self.space.outcomes.counts)
        best = self.space.rewards[seen, state[seen]].max(initial=-np.inf)
        return min(int(np.searchsorted(self.grid, best)), len(self.grid) - 1)


@light()
def _fallbacks(parent: Ints, last: Ints, copies: Ints, unprobed: Floats, order: Ints) -> Floats:
    fallback, taken = np.full(len(parent), -np.inf), np.zeros(len(copies), np.int64)
    for s in range(len(parent)):
        for step in (1, -1):
            member = s
            while member:
                taken[last[member]] += step
                member = parent[member]
            if step == 1:
                for kind in order:
                    if taken[kind] < copies[kind]:
                        fallback[s] = unprobed[kind]
                        break
    return fallback


@kernel
def _solve_sets(
    sets: Ints, first_row: int, layer: Floats, later_row: int, later: Floats, moves: States,
    row: Ints, children: States, fallback: Floats, grid: Floats, masses: Floats, below: Floats,
    costs: Floats, price: float,
) -> None:  # fmt: skip
    width = len(grid)
    leaf, probe = np.zeros((2, width)), np.empty((2, width))
    to_beat, chosen = np.empty(width), np.empty(width, np.int32)
    for s in sets:
        reward, spend = layer[row[s] - first_row, 0], layer[row[s] - first_row, 1]
        for best in range(width):
            reward[best], spend[best], chosen[best] = max(grid[best], fallback[s]), 0.0, STOP
            to_beat[best] = reward[best] + TIE * abs(reward[best])
        for kind in range(len(costs)):
            child = children[row[s], kind]
            if child < 0:
                continue
            if row[child] < 0:
                for best in range(width):
                    leaf[0, best] = max(grid[best], fallback[child])
            after = leaf if row[child] < 0 else later[row[child] - later_row]
            higher_reward, higher_spend = 0.0, costs[kind]
            for step in range(width):
                at = np.uint64(width - 1 - step)
                probe[0, at], probe[1, at] = higher_reward, higher_spend
                higher_reward += masses[kind, at] * after[0, at]
                higher_spend += masses[kind, at] * after[1, at]
            for best in range(width):
                gain = probe[0, best] + below[kind, best] * after[0, best]
                paid = probe[1, best] + below[kind, best] * after[1, best]
                score = gain - price * paid
                better = score > to_beat[best]
                to_beat[best] = score + TIE * abs(score) if better else to_beat[best]
                reward[best] = gain if better else reward[best]
                spend[best] = paid if better else spend[best]
                chosen[best] = kind if better else chosen[best]
        if len(moves):
            for best in range(width):
                moves[row[s], best] = chosen[best]


@twin_of(_solve_sets)
def _solve_sets_in_arrays(
    sets: Ints, first_row: int, layer: Floats, later_row: int, later: Floats, moves: States,
    row: Ints, children: States, fallback: Floats, grid: Floats, masses: Floats, below: Floats,
    costs: Floats, price: float,
) -> None:  # fmt: skip
    def stopping(own: Ints) -> Floats:
        """By set: its rewards and its spends, at each best value."""
        found = np.zeros((len(own), 2, len(grid)))
        found[:, 0] = np.maximum(grid, fallback[own, None])
        return found

    best, chosen = stopping(sets), np.full((len(sets), len(grid)), STOP, np.int32)
    to_beat = best[:, 0] + TIE * np.abs(best[:, 0])
    for kind, child in enumerate(children[row[sets]].T):
        after, grows = stopping(child), (child >= 0) & (row[child] >= 0)
        after[grows] = later[row[child[grows]] - later_row]
        higher = np.empty(after.shape)
        higher[..., 0], higher[..., 1:] = (0.0, costs[kind]), (masses[kind] * after)[..., :0:-1]
        probe = higher.cumsum(axis=2)[..., ::-1] + below[kind] * after
        score = probe[:, 0] - price * probe[:, 1]
        better = (score > to_beat) & (child >= 0)[:, None]
        to_beat = np.where(better, score + TIE * np.abs(score), to_beat)
        best, chosen[better] = np.where(better[:, None], probe, best), kind
    layer[row[sets] - first_row] = best
    if len(moves):
        moves[row[sets]] = chosen


@kernel
def _set_rewards(
    first: int, end: int, rewards: Floats, parent: Ints, last: Ints, fallback: Floats, grid: Floats,
    chances: Floats, from_top: bool,
) -> None:  # fmt: skip
    """`chances` is P(X ≤ value) when summing from the top, and P(X > value) otherwise."""
    joint = np.empty(len(grid) - 1)
    for s in range(first, end):
        joint[:] = 1.0 if from_top else 0.0
        member = s
        while member:
            own = chances[last[member]]
            if from_top:
                for at in range(len(joint)):
                    joint[at] *= own[at]
            else:
                for at in range(len(joint)):
                    joint[at] += own[at] * (1.0 - joint[at])
            member = parent[member]
        floor, area = max(grid[0], fallback[s]), 0.0
        for at in range(len(joint)):
            area += max(0.0, grid[at + 1] - max(grid[at], floor)) * joint[at]
        rewards[s] = max(grid[-1], floor) - area if from_top else floor + area


@twin_of(_set_rewards)
def _set_rewards_in_arrays(
    first: int, end: int, rewards: Floats, parent: Ints, last: Ints, fallback: Floats, grid: Floats,
    chances: Floats, from_top: bool,
) -> None:  # fmt: skip
    members, joint = np.arange(first, end), np.full((end - first, len(grid) - 1), float(from_top))
    while (going := members > 0).any():
        own, so_far = chances[last[members[going]]], joint[going]
        joint[going] = so_far * own if from_top else so_far + own * (1.0 - so_far)
        members[going] = parent[members[going]]
    floor = np.maximum(grid[0], fallback[first:end])
    area = in_order(np.maximum(0.0, grid[1:] - np.maximum(grid[:-1], floor[:, None])) * joint)
    rewards[first:end] = np.maximum(grid[-1], floor) - area if from_top else floor + area
