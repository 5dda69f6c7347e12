"""Backward induction over one belief for each item. The joint worlds are never listed.

Each permitted set of probes gives every item a bundle, and owns a *block* with one entry for each
combination of their beliefs. The last item's belief is the lowest digit of the entry's position.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probegap.engine.layers.affordable_sets import AffordableSets
from probegap.engine.layers.permitted_sets import MOST_CELLS, Listings, PermittedSets, in_any_order
from probegap.engine.outcomes import STOP, TIE, Chooser
from probegap.engine.space import (
    Objective,
    Question,
    RewardAndSpend,
    SetValues,
    Space,
    Work,
    passes,
)
from probegap.engine.tested.beliefs import Bundles, Steps
from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.model.arrays import Floats, Ints, States
from probegap.model.constraints import Hidden
from probegap.model.rules import Rules
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, portable, spans

STATES_AT_ONCE, BYTES_PER_STATE = 1 << 15, 32
CALLS_PER_STEP = 15  # Of numpy, to work out one step between two bundles.


@dataclass(frozen=True)
class _Blocks:
    """The states within one budget."""

    outcomes: TestedOutcomes
    objective: Objective
    listing: PermittedSets
    bundles: Bundles
    held: States  # By set and item: its bundle.
    sizes: Floats  # By set.

    @cached_property
    def steps(self) -> Steps:
        return self.bundles.steps()

    @cached_property
    def starts(self) -> Ints:
        return np.append(0, np.cumsum(self.sizes)).astype(np.int64)

    @cached_property
    def stop(self) -> Floats:
        steps, stop = self.steps, np.empty(self.starts[-1])
        shared = (self.starts, self.held, steps.firsts, steps.digits, steps.probes, self.outcomes.n)

        def fill(span: tuple[int, int]) -> None:
            stop[span[0] : span[1]] = self.objective.rewards(_decode(span[0], span[1], *shared))

        for_each(fill, spans(len(stop), self.objective.seconds / 3, STATES_AT_ONCE))
        return stop


class BeliefSpace(Space):
    name = "a posterior for each item"

    def __init__(
        self, outcomes: TestedOutcomes, objective: Objective, rules: Rules, copies: list[Ints]
    ) -> None:
        """`copies` holds every test once, with those that are alike together."""
        self.outcomes, self.objective, self.copies = outcomes, objective, copies
        self.listings = Listings(rules, copies)
        self._kept: dict[float, _Blocks | None] = {}

    def serves(self, question: Question, rules: Rules) -> bool:
        return True

    def release(self) -> None:
        self._kept = {}

    def _is_hopeless(self, budget: float) -> bool:
        """Listing the sets to count them is slow, and needed only under limits or prerequisites."""
        rules = self.listings.rules
        if not all(isinstance(constraint, Hidden) for constraint in rules.constraints):
            return False
        kinds = [*np.arange(self.outcomes.item_count)[:, None], *self.copies]
        is_open = rules.permitted(np.zeros((1, self.outcomes.n), bool))[0]
        leaders, sizes = np.array([(kind[0], len(kind)) for kind in kinds if is_open[kind[0]]]).T
        sets = AffordableSets.predicted(rules.costs[leaders], sizes, budget)[0]
        return sets * self.outcomes.n > MOST_CELLS / 2

    def _within(self, budget: float) -> _Blocks | None:
        budget = min(budget, self.listings.rules.budget)
        if budget not in self._kept:
            # A soft budget goes back and forth between no budget and a budget of 0.
            self._kept = {own: kept for own, kept in self._kept.items() if 0 in (own, budget)}
            listing = None if self._is_hopeless(budget) else self.listings.within(budget)
            self._kept[budget] = None if listing is None else self._listed(listing)
        return self._kept[budget]

    def _listed(self, listing: PermittedSets) -> _Blocks:
        bundles, owners = Bundles(self.outcomes, self.copies), self.outcomes.owners
        held = np.empty((len(listing), self.outcomes.item_count), np.int32)
        held[0] = np.arange(self.outcomes.item_count)
        for first, end in zip(listing.layer_starts[1:], listing.layer_starts[2:], strict=False):
            sets, last = np.arange(first, end), listing.last[first:end]
            held[sets] = held[listing.parent[sets]]
            held[sets, owners[last]] = bundles.after(
                held[sets, owners[last]].astype(np.int64), last
            )
        sets, probes = np.nonzero(listing.moves >= 0)
        bundles.after(held[sets, owners[probes]].astype(np.int64), probes)
        with np.errstate(over="ignore"):
            sizes = np.where(
                listing.reached, np.array(bundles.sizes, float)[held].prod(axis=1), 0.0
            )
        return _Blocks(self.outcomes, self.objective, listing, bundles, held, sizes)

    def _blocks(self, budget: float) -> _Blocks:
        blocks = self._within(budget)
        assert blocks is not None, "its work is infinite"
        return blocks

    def work(self, question: Question, budget: float) -> Work:
        if (blocks := self._within(math.inf if question == "soft" else budget)) is None:
            return Work(math.inf, math.inf, math.inf)
        states, moves = float(blocks.sizes.sum()), blocks.listing.moves
        edges = float(blocks.sizes[: len(moves)] @ ((moves >= 0) @ self.outcomes.counts))
        seconds = states * (self.objective.seconds + cost.seconds(state_digit=self.outcomes.n))
        seconds += cost.seconds(
            tally_edge=passes(question) * (edges + states),
            python_call=CALLS_PER_STEP * blocks.bundles.step_count,
        )
        beliefs = (
            sum(blocks.bundles.sizes) * 8 * (self.outcomes.n + 4 * self.outcomes.probs.shape[1])
        )
        return Work(seconds, BYTES_PER_STATE * states + beliefs + 2 * moves.nbytes, states)

    def _sweep(self, price: float, budget: float) -> tuple[RewardAndSpend, States]:
        blocks, outcomes = self._blocks(budget), self.outcomes
        listing, steps = blocks.listing, blocks.steps
        rewards, spends = blocks.stop.copy(), np.zeros(len(blocks.stop))
        actions = np.full(len(rewards), STOP, np.int32)
        shared = (
            rewards, spends, actions, blocks.starts, blocks.held, listing.moves, outcomes.owners,
            blocks.bundles.slots, outcomes.counts, outcomes.costs, steps.firsts, steps.starts,
            steps.after, steps.odds, price,
        )  # fmt: skip
        edges = listing.layer_starts
        for first, end in zip(edges[-3::-1], edges[-2::-1], strict=False):
            each = cost.seconds(tally_edge=outcomes.n * float(blocks.sizes[first:end].mean()))
            pieces = [(first + a, first + b) for a, b in spans(end - first, each)]
            for_each(lambda span: _solve_sets(span[0], span[1], *shared), pieces)
        return RewardAndSpend(float(rewards[0]), float(spends[0])), actions

    def solve(self, price: float, budget: float) -> RewardAndSpend:
        return self._sweep(price, budget)[0]

    def chooser(self, price: float, budget: float) -> Chooser:
        actions, blocks, outcomes = (
            self._sweep(price, budget)[1],
            self._blocks(budget),
            self.outcomes,
        )
        listing, steps = blocks.listing, blocks.steps
        shared = (
            outcomes.counts, outcomes.owners, blocks.bundles.slots, listing.row, listing.children,
            blocks.starts, blocks.held, steps.firsts, steps.starts, steps.after,
        )  # fmt: skip

        def choose(states: States) -> Ints:
            places = _locate(np.ascontiguousarray(states, dtype=np.int32), *shared)
            return np.where(places < 0, STOP, actions[places]).astype(np.int64)

        return in_any_order(choose, self.listings.groups, outcomes.counts)

    def sets(self, budget: float) -> SetValues:
        blocks = self._blocks(budget)
        listing, steps = blocks.listing, blocks.steps
        kept = np.flatnonzero(listing.reached)
        rewards = _averages(
            kept, blocks.stop, blocks.starts, blocks.held, steps.firsts, steps.chances
        )
        return SetValues(
            listing.costs[kept], rewards, lambda at: np.array(listing.kinds(kept[at]), np.int64)
        )


@portable
def _decode(
    first: int, end: int, starts: Ints, held: States, firsts: Ints, digits: States, probes: Ints,
    n: int,
) -> States:  # fmt: skip
    states = np.empty((end - first, n), np.int32)
    s = np.searchsorted(starts, first, side="right") - 1
    for row in range(end - first):
        while first + row == starts[s + 1]:
            s += 1
        rest = first + row - starts[s]
        for item in range(held.shape[1] - 1, -1, -1):
            belief, size = firsts[held[s, item]], firsts[held[s, item] + 1] - firsts[held[s, item]]
            if size > 1:
                belief, rest = belief + rest % size, rest // size
            for at in range(probes.shape[1]):
                if probes[item, at] >= 0:
                    states[row, probes[item, at]] = digits[belief, at]
    return states


@portable
def _locate(
    states: States, counts: Ints, owners: Ints, slots: Ints, row: Ints, children: States,
    starts: Ints, held: States, firsts: Ints, step_starts: Ints, after: Ints,
) -> Ints:  # fmt: skip
    """Each state's position among all, or −1 if no policy can reach it."""
    places, beliefs = np.full(len(states), -1), np.empty(held.shape[1], np.int64)
    for at in range(len(states)):
        s, beliefs[:] = 0, 0
        for probe in range(len(counts)):
            if s < 0 or states[at, probe] == counts[probe]:
                continue
            item, later = owners[probe], children[row[s], probe] if row[s] >= 0 else -1
            if later >= 0:
                step = step_starts[held[s, item], slots[probe]] + beliefs[item]
                beliefs[item] = after[step, states[at, probe]]
            s = later
        if s >= 0 and starts[s] < starts[s + 1]:
            place = 0
            for item in range(held.shape[1]):
                place = place * (firsts[held[s, item] + 1] - firsts[held[s, item]]) + beliefs[item]
            places[at] = starts[s] + place
    return places


@portable
def _solve_sets(
    first: int, end: int, rewards: Floats, spends: Floats, actions: States, starts: Ints,
    held: States, moves: States, owners: Ints, slots: Ints, counts: Ints, costs: Floats,
    firsts: Ints, step_starts: Ints, after: Ints, odds: Floats, price: float,
) -> None:  # fmt: skip
    strides = np.empty(held.shape[1], np.int64)
    for s in range(first, end):
        stride = 1
        for item in range(held.shape[1] - 1, -1, -1):
            strides[item] = stride
            stride *= firsts[held[s, item] + 1] - firsts[held[s, item]]
        for probe in range(len(counts)):
            child, item = moves[s, probe], owners[probe]
            if child < 0:
                continue
            inner, step = strides[item], step_starts[held[s, item], slots[probe]]
            size = firsts[held[s, item] + 1] - firsts[held[s, item]]
            later = firsts[held[child, item] + 1] - firsts[held[child, item]]
            at = starts[s]
            for outer in range(stride // (size * inner)):
                for belief in range(step, step + size):
                    for low in range(inner):
                        reward, spend = 0.0, costs[probe]
                        for digit in range(counts[probe]):
                            source = (
                                starts[child] + (outer * later + after[belief, digit]) * inner + low
                            )
                            reward += odds[belief, digit] * rewards[source]
                            spend += odds[belief, digit] * spends[source]
                        best = rewards[at] - price * spends[at]
                        if reward - price * spend > best + TIE * abs(best):
                            rewards[at], spends[at], actions[at] = reward, spend, probe
                        at += 1


@portable
def _averages(
    sets: Ints, stop: Floats, starts: Ints, held: States, firsts: Ints, chances: Floats
) -> Floats:
    averages, scratch = np.empty(len(sets)), np.empty((starts[1:] - starts[:-1]).max())
    for at, s in enumerate(sets):
        size = starts[s + 1] - starts[s]
        for place in range(size):
            scratch[place] = stop[starts[s] + place]
        for item in range(held.shape[1] - 1, -1, -1):
            first, count = firsts[held[s, item]], firsts[held[s, item] + 1] - firsts[held[s, item]]
            size //= count
            for place in range(size if count > 1 else 0):
                total = 0.0
                for belief in range(count):
                    total += chances[first + belief] * scratch[place * count + belief]
                scratch[place] = total
        averages[at] = scratch[0]
    return averages
