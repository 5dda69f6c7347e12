"""The chances of probes that depend on each other through the item that they are of.

The *probes* are the items, followed by their tests. Items are independent, and so are an item's
tests given its value. So all that a state tells about item i is its posterior,

    P(Xᵢ = x | state) ∝ P(Xᵢ = x) · Π L(x, reading), over its tests that were run.

Readings that contradict the earlier ones are passed over. No run has them, but a heuristic may
imagine them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime.kernels import inlined, portable


@dataclass(frozen=True)
class TestedOutcomes(Outcomes):
    """`probs` holds each probe's chances before anything is seen."""

    owners: Ints  # By probe: the item that it is of.
    likelihoods: Floats  # By test, its item's outcome and reading.
    tests: Ints  # The tests' positions among the probes, item by item.
    firsts: Ints  # Where each item's tests begin in that list, and where the last one's end.

    independent: ClassVar[bool] = False

    @classmethod
    def of(cls, probes: Outcomes, owners: Ints, likelihoods: Floats) -> "TestedOutcomes":
        items = probes.n - len(likelihoods)
        tests = items + np.argsort(owners[items:], kind="stable")
        firsts = np.searchsorted(owners[tests], np.arange(items + 1))
        return cls(probes.counts, probes.probs, probes.costs, owners, likelihoods, tests, firsts)

    @property
    def item_count(self) -> int:
        return len(self.firsts) - 1

    @property
    def of_items(self) -> Outcomes:
        items = slice(self.item_count)
        counts = self.counts[items]
        return Outcomes(
            counts, np.ascontiguousarray(self.probs[items, : counts.max()]), self.costs[items]
        )

    def _model(self, states: States) -> tuple[States, Ints, Floats, Floats, Ints, Ints]:
        states = np.ascontiguousarray(states, dtype=np.int32)
        return states, self.counts, self.probs, self.likelihoods, self.tests, self.firsts

    def posteriors(self, states: States) -> tuple[Floats, Floats]:
        """By state and item: its law, and the chance of what was seen of it."""
        return _posteriors(*self._model(states))

    def chances(self, states: States, items: Ints) -> Floats:
        return _chances(*self._model(states), self.owners, np.ascontiguousarray(items, np.int64))

    def means(self, states: States, values: Floats) -> Floats:
        """By state and item. `values` is by item and outcome."""
        return _means(*self._model(states), values)

    def means_around(self, states: States, values: Floats) -> tuple[Floats, Floats]:
        """By state, probe and digit: its item's mean if that probe alone had that digit.

        Also gives weights that turn any values at those means into the probe's gain: the chance of
        each outcome, and −1 at the unprobed digit.
        """
        return _means_around(*self._model(states), self.owners, values)

    def worlds(self, items: Ints) -> Iterator[tuple[States, Floats]]:
        for states, _ in super().worlds(items):
            mass = self.posteriors(states)[1].prod(axis=1)
            if mass.any():
                yield states[mass > 0], mass[mass > 0]

    def branched(
        self, states: States, mass: Floats, items: Ints
    ) -> tuple[States, Floats, States, Floats, float]:
        leaves, leaf_mass, children, _, spend = super().branched(states, mass, items)
        going = items >= 0
        chances = self.chances(states[going], items[going]) * mass[going, None]
        mass = chances[np.arange(chances.shape[1]) < self.counts[items[going], None]]
        return leaves, leaf_mass, children[mass > 0], mass[mass > 0], spend

    def with_readings(self, worlds: States, uniforms: Floats) -> States:
        """Worlds of the items alone, completed by one uniform draw for each test."""
        shown = worlds[:, self.owners[self.item_count :]]
        cdfs = np.cumsum(self.likelihoods, axis=2)
        cdfs = cdfs[:, :, :-1] / np.maximum(cdfs[:, :, -1:], 1e-300)
        readings = (uniforms[:, :, None] >= cdfs[np.arange(len(cdfs)), shown]).sum(axis=2)
        return np.hstack([worlds, readings]).astype(np.int32)


@inlined
def _update(
    states: States, row: int, item: int, ignored: int, law: Floats, counts: Ints, probs: Floats,
    likelihoods: Floats, tests: Ints, firsts: Ints,
) -> float:  # fmt: skip
    """Write the item's law as if one probe were not made. Returns the chance of what was seen."""
    count, items, chance, own = counts[item], len(firsts) - 1, 1.0, states[row, item]
    is_known = item != ignored and own != count
    for outcome in range(count):
        law[outcome] = 1.0 * (outcome == own) if is_known else probs[item, outcome]
    if is_known:
        chance = probs[item, own]
    for at in range(firsts[item], firsts[item + 1]):
        test, reading = tests[at], states[row, tests[at]]
        if test == ignored or reading == counts[test]:
            continue
        total = 0.0
        for outcome in range(count):
            total += law[outcome] * likelihoods[test - items, outcome, reading]
        chance *= total
        if total > 0:
            for outcome in range(count):
                law[outcome] = law[outcome] * likelihoods[test - items, outcome, reading] / total
    return chance


@portable
def _posteriors(
    states: States, counts: Ints, probs: Floats, likelihoods: Floats, tests: Ints, firsts: Ints
) -> tuple[Floats, Floats]:
    items = len(firsts) - 1
    laws, seen = np.zeros((len(states), items, probs.shape[1])), np.empty((len(states), items))
    for row in range(len(states)):
        for item in range(items):
            law = laws[row, item]
            seen[row, item] = _update(
                states, row, item, -1, law, counts, probs, likelihoods, tests, firsts
            )
    return laws, seen


@portable
def _means(
    states: States, counts: Ints, probs: Floats, likelihoods: Floats, tests: Ints, firsts: Ints,
    values: Floats,
) -> Floats:  # fmt: skip
    means, law = np.zeros((len(states), len(firsts) - 1)), np.empty(probs.shape[1])
    for row in range(len(states)):
        for item in range(len(firsts) - 1):
            _update(states, row, item, -1, law, counts, probs, likelihoods, tests, firsts)
            for outcome in range(counts[item]):
                means[row, item] += law[outcome] * values[item, outcome]
    return means


@portable
def _chances(
    states: States, counts: Ints, probs: Floats, likelihoods: Floats, tests: Ints, firsts: Ints,
    owners: Ints, probes: Ints,
) -> Floats:  # fmt: skip
    chances, law = np.zeros((len(states), probs.shape[1])), np.empty(probs.shape[1])
    for row in range(len(states)):
        probe = probes[row]
        item, test = owners[probe], probe - len(firsts) + 1
        _update(states, row, item, probe, law, counts, probs, likelihoods, tests, firsts)
        for outcome in range(counts[item]):
            if test < 0:
                chances[row, outcome] = law[outcome]
                continue
            for reading in range(counts[probe]):
                chances[row, reading] += law[outcome] * likelihoods[test, outcome, reading]
    return chances


@portable
def _means_around(
    states: States, counts: Ints, probs: Floats, likelihoods: Floats, tests: Ints, firsts: Ints,
    owners: Ints, values: Floats,
) -> tuple[Floats, Floats]:  # fmt: skip
    shape = (len(states), len(counts), probs.shape[1] + 1)
    means, weights, law = np.zeros(shape), np.zeros(shape), np.empty(probs.shape[1])
    for row in range(len(states)):
        for probe in range(len(counts)):
            item, test, before = owners[probe], probe - len(firsts) + 1, 0.0
            _update(states, row, item, probe, law, counts, probs, likelihoods, tests, firsts)
            for outcome in range(counts[item]):
                before += law[outcome] * values[item, outcome]
            means[row, probe, counts[probe]], weights[row, probe, counts[probe]] = before, -1.0
            for digit in range(counts[probe]):
                if test < 0:
                    means[row, probe, digit], weights[row, probe, digit] = (
                        values[item, digit],
                        law[digit],
                    )
                    continue
                chance = total = 0.0
                for outcome in range(counts[item]):
                    joint = law[outcome] * likelihoods[test, outcome, digit]
                    chance, total = chance + joint, total + joint * values[item, outcome]
                means[row, probe, digit] = total / chance if chance > 0 else before
                weights[row, probe, digit] = chance
    return means, weights
