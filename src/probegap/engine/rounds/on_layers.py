"""The best policy that probes in a fixed number of parallel batches, within a hard budget.

Let Rₖ(s) be the value of state s with k batches left, so that R₀ is the reward for stopping. A
batch extends the items probed in s to any larger set that is still affordable. Rₖ(s) is the best,
over those sets, of the mean of Rₖ₋₁ over the outcomes of the new items.
"""

import numpy as np

from probegap.engine.layers.affordable_sets import count_sets
from probegap.engine.layers.by_budget import Layers
from probegap.engine.outcomes import STOP, TIE, Chooser, product
from probegap.engine.space import Work
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime import clock, cost
from probegap.runtime.kernels import light, spans


def rounds_work(layers: Layers, rounds: int, budget: float) -> Work:
    outcomes, base = layers.outcomes, layers.work("hard", budget)
    assert base is not None
    depth = outcomes.most_probes(budget)
    rounds = min(rounds, depth)
    partial = count_sets(outcomes.costs, np.ones(outcomes.n, np.int64), outcomes.counts + 1, budget)
    widest = product(np.sort(outcomes.counts + 1)[::-1][:depth])
    each = cost.seconds(round_state=1, round_digit=depth)
    return Work(
        base.seconds + (rounds * partial * each if rounds else 0.0),
        base.bytes + base.states * (8 + 4 * rounds) + 8 * widest,
        base.states,
    )


def rounds_chooser(layers: Layers, rounds: int, budget: float) -> Chooser:
    outcomes, blocks = layers.outcomes, layers.blocks(budget)
    listing, starts = blocks.listing, blocks.starts
    rounds = min(rounds, outcomes.most_probes(budget))
    own_set = np.repeat(np.arange(len(listing), dtype=np.int32), np.diff(starts))
    batches = np.tile(own_set, (rounds, 1))
    values = blocks.stop
    seconds_a_set = rounds_work(layers, 1, budget).seconds / len(listing)
    for remaining in range(rounds):
        later, values = values, values.copy()
        for first, end in spans(len(listing), seconds_a_set):
            clock.current().check()
            _add_round(
                first, end, later, values, batches[rounds - 1 - remaining], starts, listing.parent,
                listing.last, listing.row, listing.children, outcomes.counts, outcomes.probs,
            )  # fmt: skip
    return lambda states: _replay(
        states, batches, starts, listing.parent, listing.last, outcomes.counts
    )


@light(5_000)
def _add_round(
    first: int, end: int, later: Floats, values: Floats, batch: States, starts: Ints, parent: Ints,
    last: Ints, row: Ints, children: States, counts: Ints, probs: Floats,
) -> None:  # fmt: skip
    members, strides = np.empty(len(counts), np.int64), np.empty(len(counts), np.int64)
    digits = np.empty(len(counts), np.int64)
    for whole in range(first, end):
        depth, size, s = 0, 1, whole
        while s:
            members[depth], strides[depth], digits[depth] = last[s], size, 0
            size *= counts[last[s]] + 1
            depth, s = depth + 1, parent[s]
        means = np.empty(size)  # A member's top digit here means "left to this batch".
        for index in range(size):
            seen, place, averaged = 0, 0, -1
            for at in range(depth - 1, -1, -1):
                item = members[at]
                if digits[at] == counts[item]:
                    averaged = at
                else:
                    seen, place = children[row[seen], item], place * counts[item] + digits[at]
            state = starts[seen] + place
            if averaged < 0:
                means[index] = later[state]
            else:
                item, mean = members[averaged], 0.0
                for outcome in range(counts[item]):
                    source = index - (counts[item] - outcome) * strides[averaged]
                    mean += probs[item, outcome] * means[source]
                means[index] = mean
                if mean > values[state] + TIE * abs(values[state]):
                    values[state], batch[state] = mean, whole
            for at in range(depth):
                digits[at] += 1
                if digits[at] <= counts[members[at]]:
                    break
                digits[at] = 0


@light(5_000)
def _replay(
    states: States, batches: States, starts: Ints, parent: Ints, last: Ints, counts: Ints
) -> Ints:
    """Follow the batches from the start, up to the first item that a state has not yet seen."""
    actions = np.full(len(states), STOP)
    for state in range(len(states)):
        at = 0
        for round_index in range(len(batches)):
            s = np.int64(batches[round_index, at])
            at, stride = starts[s], 1
            while s:
                item = last[s]
                if states[state, item] == counts[item]:
                    actions[state] = item
                at += stride * states[state, item]
                stride *= counts[item]
                s = parent[s]
            if actions[state] != STOP:
                break
    return actions
