"""Backward induction over only the states that a hard budget can reach.

Each affordable set owns a *block*, with one entry for each joint outcome of its members. Within a
block, the outcomes are the digits of the entry's position, and the set's last member is the lowest
digit. A *layer* is all the sets of one size. We solve the layers from the largest size down.
"""

from dataclasses import dataclass

import numpy as np

from probegap.engine.layers.affordable_sets import AffordableSets, count_sets
from probegap.engine.outcomes import STOP, TIE, Chooser, Outcomes
from probegap.engine.recorded_moves import RecordedMoves
from probegap.engine.space import Objective, Question, RewardAndSpend, SetValues, Space, Work
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, kernel, light, spans


@dataclass(frozen=True)
class Blocks:
    """The stop rewards of every state within a budget."""

    budget: float
    listing: AffordableSets
    starts: Ints
    stop: Floats
    counts: Ints

    def locate(self, states: States) -> tuple[Ints, Ints]:
        """Each state's set and its position in that set's block; set −1 if over the budget."""
        listing = self.listing
        return _locate(states, self.counts, np.argsort(listing.rank), listing.row, listing.children)

    def rewards(self, states: States) -> Floats:
        sets, places = self.locate(states)
        return self.stop[self.starts[sets] + places]


class Layers(Space):
    name = "layers of affordable sets"

    def __init__(self, outcomes: Outcomes, objective: Objective, batch: int = 1 << 13) -> None:
        self.outcomes, self.objective, self.batch = outcomes, objective, batch
        self._single, self._recorded = np.ones(outcomes.n, np.int64), RecordedMoves()
        self._blocks: Blocks | None = None

    def work(self, question: Question, budget: float) -> Work | None:
        if question == "soft":
            return None
        outcomes = self.outcomes
        states = count_sets(outcomes.costs, self._single, outcomes.counts, budget)
        sets, _, listing_bytes = AffordableSets.predicted(outcomes.costs, self._single, budget)
        digits = outcomes.n + 2 * outcomes.most_probes(budget) + 10
        each = self.objective.seconds + cost.seconds(state_digit=digits)
        seconds = states * each + cost.seconds(listed_set=sets)
        tables = 2 if question == "hard" else 1
        return Work(seconds, states * 8 * tables + listing_bytes, states)

    def release(self) -> None:
        self._blocks = None

    def listing_within(self, budget: float) -> AffordableSets:
        return AffordableSets(self.outcomes.costs, self._single, budget)

    def blocks(self, budget: float) -> Blocks:
        if self._blocks is None or self._blocks.budget != budget:
            self._blocks = None
            counts = self.outcomes.counts
            listing = self.listing_within(budget)
            starts = block_starts(listing.parent, listing.last, counts)
            stop = np.empty(starts[-1])

            def fill(span: tuple[int, int]) -> None:
                states = _decode(listing.parent, listing.last, starts, counts, *span)
                stop[span[0] : span[1]] = self.objective.rewards(states)

            for_each(fill, spans(len(stop), self.objective.seconds, self.batch))
            self._blocks = Blocks(budget, listing, starts, stop, counts)
        return self._blocks

    def solve(self, price: float, budget: float) -> RewardAndSpend:
        choose = self._recorded.recording(self._solved(price, budget), price, budget)
        return RewardAndSpend(*self.outcomes.play(choose, self.blocks(budget).rewards))

    def chooser(self, price: float, budget: float) -> Chooser:
        return self._recorded.or_else(self._solved, price, budget)

    def _solved(self, price: float, budget: float) -> Chooser:
        blocks, outcomes = self.blocks(budget), self.outcomes
        listing, values = blocks.listing, blocks.stop.copy()
        shared = (
            values, blocks.starts, listing.parent, listing.last, listing.rank, listing.row,
            listing.moves, outcomes.counts, outcomes.probs, price * outcomes.costs,
        )  # fmt: skip
        edges = listing.layer_starts
        for first, end in zip(edges[-3::-1], edges[-2::-1], strict=False):
            largest_block = blocks.starts[end + 1] - blocks.starts[end]
            each = cost.seconds(state_digit=2 * outcomes.n * largest_block)
            pieces = [(first + a, first + b) for a, b in spans(end - first, each)]
            for_each(lambda span: _solve_sets(span[0], span[1], *shared), pieces)

        def choose(states: States) -> Ints:
            sets, places = blocks.locate(states)
            return _choose(sets, places, blocks.stop, *shared)

        return choose

    def sets(self, budget: float) -> SetValues:
        blocks, outcomes = self.blocks(budget), self.outcomes
        listing = blocks.listing
        rewards = _averages(
            blocks.stop,
            blocks.starts,
            listing.parent,
            listing.last,
            outcomes.counts,
            outcomes.probs,
        )
        return SetValues(listing.costs, rewards, lambda s: np.array(listing.kinds(s), np.int64))


@light()
def block_starts(parent: Ints, last: Ints, counts: Ints) -> Ints:
    starts = np.zeros(len(parent) + 1, np.int64)
    starts[1] = 1
    for s in range(1, len(parent)):
        starts[s + 1] = starts[s] + (starts[parent[s] + 1] - starts[parent[s]]) * counts[last[s]]
    return starts


@light()
def _decode(parent: Ints, last: Ints, starts: Ints, counts: Ints, first: int, end: int) -> States:
    states = np.empty((end - first, len(counts)), np.int32)
    s = np.searchsorted(starts, first, side="right") - 1
    for row in range(end - first):
        if first + row == starts[s + 1]:
            s += 1
        for item in range(len(counts)):
            states[row, item] = counts[item]
        rest, member = first + row - starts[s], s
        while member:
            item = last[member]
            states[row, item] = rest % counts[item]
            rest //= counts[item]
            member = parent[member]
    return states


@light()
def _locate(
    states: States, counts: Ints, by_rank: Ints, row: Ints, children: States
) -> tuple[Ints, Ints]:
    sets, places = np.zeros(len(states), np.int64), np.zeros(len(states), np.int64)
    for state in range(len(states)):
        for item in by_rank:
            if states[state, item] != counts[item] and sets[state] >= 0:
                sets[state] = children[row[sets[state]], item] if row[sets[state]] >= 0 else -1
                places[state] = places[state] * counts[item] + states[state, item]
    return sets, places


@kernel
def _stride_of(item: int, s: int, parent: Ints, last: Ints, rank: Ints, counts: Ints) -> int:
    """The stride that `item` takes in the block of s plus that item."""
    stride = 1
    while s and rank[last[s]] > rank[item]:
        stride *= counts[last[s]]
        s = parent[s]
    return stride


@light()
def _solve_sets(
    first: int, end: int, values: Floats, starts: Ints, parent: Ints, last: Ints, rank: Ints,
    row: Ints, children: States, counts: Ints, probs: Floats, fees: Floats,
) -> None:  # fmt: skip
    for s in range(first, end):
        if row[s] < 0:
            continue
        for item in range(len(counts)):
            child = children[row[s], item]
            if child < 0:
                continue
            stride, count = _stride_of(item, s, parent, last, rank, counts), counts[item]
            for outer in range(0, starts[s + 1] - starts[s], stride):
                for inner in range(stride):
                    source = starts[child] + outer * count + inner
                    probe = -fees[item]
                    for outcome in range(count):
                        probe += probs[item, outcome] * values[source + outcome * stride]
                    at = starts[s] + outer + inner
                    values[at] = max(values[at], probe)


@light()
def _choose(
    sets: Ints, places: Ints, stop: Floats, values: Floats, starts: Ints, parent: Ints, last: Ints,
    rank: Ints, row: Ints, children: States, counts: Ints, probs: Floats, fees: Floats,
) -> Ints:  # fmt: skip
    actions = np.full(len(sets), STOP)
    for state, s in enumerate(sets):
        if s < 0 or row[s] < 0:
            continue
        best = stop[starts[s] + places[state]]
        for item in range(len(counts)):
            child = children[row[s], item]
            if child < 0:
                continue
            stride = _stride_of(item, s, parent, last, rank, counts)
            inner = places[state] % stride
            source = starts[child] + (places[state] - inner) * counts[item] + inner
            probe = -fees[item]
            for outcome in range(counts[item]):
                probe += probs[item, outcome] * values[source + outcome * stride]
            if probe > best + TIE * abs(best):
                best, actions[state] = probe, item
    return actions


@light()
def _averages(
    stop: Floats, starts: Ints, parent: Ints, last: Ints, counts: Ints, probs: Floats
) -> Floats:
    averages = np.empty(len(parent))
    scratch = np.empty((starts[1:] - starts[:-1]).max())
    for s in range(len(parent)):
        size, member = starts[s + 1] - starts[s], s
        for place in range(size):
            scratch[place] = stop[starts[s] + place]
        while member:
            item = last[member]
            size //= counts[item]
            for place in range(size):
                total = 0.0
                for outcome in range(counts[item]):
                    total += probs[item, outcome] * scratch[place * counts[item] + outcome]
                scratch[place] = total
            member = parent[member]
        averages[s] = scratch[0]
    return averages
