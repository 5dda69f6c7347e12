"""What can be believed about each item, given which of its probes were made.

A *bundle* says how many probes of each kind one item has had. Its *beliefs* are the ways in which
they can have turned out, where copies of a test keep only the counts of their readings. Once the
item itself is probed, its tests tell nothing more, and its beliefs are just its outcomes.
"""

import math
from dataclasses import dataclass

import numpy as np

from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime import clock


@dataclass(frozen=True)
class Steps:
    """All bundles' beliefs end to end, and how one more probe leads from each to the next."""

    firsts: Ints  # By bundle: where its beliefs begin.
    chances: Floats  # By belief: its chance, given its bundle.
    digits: States  # By belief: one way to reach it, as the digits of its item's probes.
    probes: Ints  # By item: those probes, padded with −1.
    starts: Ints  # By bundle and slot: the row of its first belief in the two below.
    after: Ints  # By row and digit: the position of the next belief in its own bundle.
    odds: Floats


class Bundles:
    """Bundle i is item i with no probe. A *slot* numbers the kinds of probe within one item."""

    def __init__(self, outcomes: TestedOutcomes, groups: list[Ints]) -> None:
        self.outcomes, items = outcomes, range(outcomes.item_count)
        self._kinds = [[np.array([item])] for item in items]
        self.slots = np.zeros(outcomes.n, np.int64)
        for group in groups:
            own = self._kinds[outcomes.owners[group[0]]]
            self.slots[group] = len(own)
            own.append(group)
        self._taken = [(item, (0,) * len(self._kinds[item])) for item in items]
        self._numbers = {taken: at for at, taken in enumerate(self._taken)}
        self._steps: dict[tuple[int, int], int] = {}
        self.sizes = [1.0] * len(items)

    @property
    def step_count(self) -> int:
        return len(self._steps)

    def after(self, bundles: Ints, probes: Ints) -> Ints:
        """The bundles that these probes lead to. Every step that is asked for is remembered."""
        pairs, inverse = np.unique(
            bundles * self.outcomes.n + self.slots[probes], return_inverse=True
        )
        found = [self._step(*divmod(pair, self.outcomes.n)) for pair in pairs.tolist()]
        return np.array(found, np.int64)[inverse]

    def _step(self, bundle: int, slot: int) -> int:
        item, taken = self._taken[bundle]
        more = item, tuple(count + (at == slot) for at, count in enumerate(taken))
        if more not in self._numbers:
            self._numbers[more] = len(self._taken)
            self._taken.append(more)
            widths = [int(self.outcomes.counts[kind[0]]) for kind in self._kinds[item]]
            ways = [math.comb(c + w - 1, c) for c, w in zip(more[1], widths, strict=True)]
            self.sizes.append(min(widths[0] if more[1][0] else math.prod(ways), 1e300))
        self._steps[bundle, slot] = self._numbers[more]
        return self._numbers[more]

    def steps(self) -> Steps:
        outcomes, width = self.outcomes, self.outcomes.probs.shape[1]
        members = [np.concatenate(kinds) for kinds in self._kinds]
        probes = np.full((len(members), max(map(len, members))), -1)
        for item, listed in enumerate(members):
            probes[item, : len(listed)] = listed
        firsts = np.append(0, np.cumsum(self.sizes)).astype(np.int64)
        chances, digits = np.ones(firsts[-1]), np.zeros((firsts[-1], probes.shape[1]), np.int32)
        digits[: len(members)] = outcomes.counts[probes]
        starts, rows = np.full((len(self.sizes), self.slots.max() + 1), -1), 0
        afters, odds = [np.zeros((0, width), np.int64)], [np.zeros((0, width))]
        # A bundle is numbered after the first one that leads to it.
        for (bundle, slot), later in sorted(self._steps.items()):
            clock.current().check()
            (item, taken), own = self._taken[bundle], slice(*firsts[bundle : bundle + 2])
            probe = self._kinds[item][slot][taken[slot]]
            states = np.repeat(outcomes.unprobed(), own.stop - own.start, axis=0)
            states[:, members[item]] = digits[own, : len(members[item])]
            odds.append(outcomes.chances(states, np.full(len(states), probe)))
            count = outcomes.counts[probe]
            children = np.repeat(digits[own], count, axis=0)
            children[:, members[item].tolist().index(probe)] = np.tile(
                np.arange(count), len(states)
            )
            _, kept, places = np.unique(
                self._summaries(later, children), axis=0, return_index=True, return_inverse=True
            )
            target = slice(*firsts[later : later + 2])
            digits[target] = children[kept]
            chances[target] = np.bincount(
                places.ravel(), (chances[own, None] * odds[-1][:, :count]).ravel()
            )
            afters.append(np.pad(places.reshape(-1, count), ((0, 0), (0, width - count))))
            starts[bundle, slot], rows = rows, rows + len(states)
        return Steps(firsts, chances, digits, probes, starts, np.vstack(afters), np.vstack(odds))

    def _summaries(self, bundle: int, digits: States) -> States:
        """Equal for equal beliefs: the order of the copies' readings is dropped."""
        item, taken = self._taken[bundle]
        if taken[0]:
            return digits[:, :1]
        ends = np.cumsum([len(kind) for kind in self._kinds[item]])
        return np.hstack([np.sort(part, axis=1) for part in np.split(digits, ends, axis=1)[:-1]])
