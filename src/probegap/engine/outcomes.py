"""The items as arrays, and the walk of a policy through every outcome."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from probegap.model.arrays import Floats, Ints, States
from probegap.model.rules import with_slack
from probegap.runtime import clock
from probegap.runtime.kernels import in_order, kernel, twin_of

STOP = -1
# A move must beat stopping, or an earlier move, by more than rounding error.
TIE = 1e-14
CELLS_AT_ONCE = 1 << 21

# Maps states to the item that each probes next, or to STOP.
Chooser = Callable[[States], Ints]


def product(factors: Ints | Floats) -> float:
    """A count of states, which is infinite once it is too large to matter."""
    if len(factors) <= 16:  # Most calls are on a few, where numpy's overhead would be all the cost.
        return math.prod(factors.tolist(), start=1.0)
    return math.inf if np.log(factors).sum() > 690 else float(np.prod(factors, dtype=float))


def strides_of(radices: Ints) -> Ints:
    return np.append(np.cumprod(radices[:0:-1])[::-1], 1).astype(np.int64)


def once_each(function: Callable[[States], Any], states: States) -> Any:
    """Apply a row-wise function, computing each distinct row once."""
    states = np.ascontiguousarray(states, dtype=np.int32)
    rows = states.view(np.dtype((np.void, states.itemsize * states.shape[1]))).ravel()
    _, first, inverse = np.unique(rows, return_index=True, return_inverse=True)
    return function(states[first])[inverse]


@dataclass(frozen=True)
class Outcomes:
    """Each item's chances and probing cost: all that the engine knows of the items."""

    counts: Ints  # How many outcomes each item has; also its "unprobed" digit.
    probs: Floats  # By item and outcome, padded with zeros.
    costs: Floats

    independent: ClassVar[bool] = True

    @property
    def n(self) -> int:
        return len(self.counts)

    def unprobed(self) -> States:
        return self.counts.astype(np.int32)[None, :]

    def chances(self, states: States, items: Ints) -> Floats:
        """By state, the chances of its item's outcomes, given what all the others showed."""
        return self.probs[items]

    def spent(self, states: States) -> Floats:
        return np.where(states != self.counts, self.costs, 0.0).sum(axis=1)

    @cached_property
    def _least_spends(self) -> list[float]:
        return np.cumsum(np.sort(self.costs)).tolist()

    def most_probes(self, budget: float) -> int:
        return bisect_right(self._least_spends, with_slack(budget))

    def worlds(self, items: Ints) -> Iterator[tuple[States, Floats]]:
        """Every joint outcome of `items` with its probability, in batches."""
        total, step = int(product(self.counts[items])), max(1, CELLS_AT_ONCE // self.n)
        for start in range(0, total, step):
            yield _worlds(self.counts, self.probs, items, start, min(total, start + step))

    def branched(
        self, states: States, mass: Floats, items: Ints
    ) -> tuple[States, Floats, States, Floats, float]:
        """A level's leaves, the next level, each with its chances, and what the level spends."""
        return _branch(states, mass, items, self.counts, self.probs, self.costs)

    def play(self, choose: Chooser, payoff: Callable[[States], Floats]) -> tuple[float, float]:
        """A policy's exact expected payoff and spend, from its whole decision tree."""
        value = spend = 0.0
        step = max(1, CELLS_AT_ONCE // (self.n * int(self.counts.max())))
        pending = [(self.unprobed(), np.ones(1))]
        while pending:
            clock.current().check()
            states, mass = pending.pop()
            leaves, leaf_mass, states, mass, cost = self.branched(states, mass, choose(states))
            spend += cost
            if len(leaves):
                value += float((payoff(leaves) * leaf_mass).sum())
            pending += [
                (states[a : a + step], mass[a : a + step]) for a in range(0, len(mass), step)
            ]
        return value, spend


@kernel
def _worlds(
    counts: Ints, probs: Floats, items: Ints, start: int, stop: int
) -> tuple[States, Floats]:
    states = np.empty((stop - start, len(counts)), np.int32)
    mass = np.ones(stop - start)
    for row in range(stop - start):
        for item in range(len(counts)):
            states[row, item] = counts[item]
        rest = start + row
        for item in items:
            states[row, item] = rest % counts[item]
            mass[row] *= probs[item, states[row, item]]
            rest //= counts[item]
    return states, mass


@twin_of(_worlds)
def _worlds_in_arrays(
    counts: Ints, probs: Floats, items: Ints, start: int, stop: int
) -> tuple[States, Floats]:
    states, mass = np.tile(counts.astype(np.int32), (stop - start, 1)), np.ones(stop - start)
    rest = np.arange(start, stop)
    for item in items:
        rest, states[:, item] = np.divmod(rest, counts[item])
        mass *= probs[item, states[:, item]]
    return states, mass


@kernel
def _branch(
    states: States, mass: Floats, actions: Ints, counts: Ints, probs: Floats, costs: Floats
) -> tuple[States, Floats, States, Floats, float]:
    stopping = branches = 0
    for item in actions:
        if item == STOP:
            stopping += 1
        else:
            branches += counts[item]
    n = len(counts)
    leaves, leaf_mass = np.empty((stopping, n), np.int32), np.empty(stopping)
    children, child_mass = np.empty((branches, n), np.int32), np.empty(branches)
    leaf = child = 0
    spend = 0.0
    for row, item in enumerate(actions):
        if item == STOP:
            for other in range(n):
                leaves[leaf, other] = states[row, other]
            leaf_mass[leaf] = mass[row]
            leaf += 1
            continue
        spend += mass[row] * costs[item]
        for outcome in range(counts[item]):
            for other in range(n):
                children[child, other] = states[row, other]
            children[child, item] = outcome
            child_mass[child] = mass[row] * probs[item, outcome]
            child += 1
    return leaves, leaf_mass, children, child_mass, spend


@twin_of(_branch)
def _branch_in_arrays(
    states: States, mass: Floats, actions: Ints, counts: Ints, probs: Floats, costs: Floats
) -> tuple[States, Floats, States, Floats, float]:
    stops = actions == STOP
    going = (~stops).nonzero()[0]
    items = actions[going]
    parents, outcomes = (np.arange(probs.shape[1]) < counts[items, None]).nonzero()
    children, probed = states[going[parents]].astype(np.int32), items[parents]
    children[np.arange(len(probed)), probed] = outcomes
    child_mass = mass[going[parents]] * probs[probed, outcomes]
    spend = float(in_order(mass[going] * costs[items]))
    return states[stops].astype(np.int32), mass[stops], children, child_mass, spend
