"""Seeded draws of every item's outcome, reweighted so that rare outcomes are seen.

A world comes from a mixture. At least half are plain draws. Some force one rare outcome, or a
pattern of several. The rest are tilted, to find other coincidences: each item has some chance of
being drawn from a target law instead, which is its lowest outcome, its highest, or its rare ones. A
world's weight is its true probability over its probability under the whole mixture, so no weight
exceeds 2.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, Outcomes
from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.evaluate.patterns import RARE, Pattern
from probegap.model.arrays import Floats, Ints, States
from probegap.model.seeds import stream
from probegap.runtime.kernels import light

FORCED_SHARE, PATTERN_SHARE, TILTED_SHARE = 0.15, 0.1, 0.25
# The chance that an item takes its extreme, and how many rare outcomes a world gets on average.
PUSHES = (0.4, 0.75, 0.98)
COINCIDENCES = (2.0, 5.0)
LOWEST, HIGHEST, RARE_ONES = range(3)
UNDERFLOWING = 1e-300  # Products that are a little smaller take a hundred times as long.


class Worlds:
    """`swings[i, o]` guesses how far that outcome moves the objective. It only steers effort."""

    def __init__(self, outcomes: Outcomes, swings: Floats, seed: int, purpose: str) -> None:
        self.outcomes, self.seed, self.purpose = outcomes, seed, purpose
        probs, self._width = outcomes.probs, outcomes.n
        rare = (probs > 0) & (probs < RARE)
        effort = np.zeros(probs.shape)
        for shares in (rare * 1.0, rare * probs * swings, rare * probs * swings**2):
            effort += shares / shares.sum() if shares.any() else 0.0
        effort /= effort.sum() or 1.0
        by_item = effort.sum(axis=1)

        tilts = [(end, np.full(outcomes.n, push)) for end in (LOWEST, HIGHEST) for push in PUSHES]
        if rare.any():
            tilts += [(RARE_ONES, np.minimum(count * by_item, 0.6)) for count in COINCIDENCES]
        self._targets, self._pulls = map(np.array, zip(*tilts, strict=True))
        self._rare_probs = effort / np.where(by_item > 0, by_item, 1.0)[:, None]
        self._forced, forced = np.argwhere(rare), FORCED_SHARE * effort
        self._boost = np.divide(forced, probs, out=np.zeros(probs.shape), where=rare)
        self._plain = 1 - TILTED_SHARE - forced.sum()
        tilted = np.full(len(tilts), TILTED_SHARE / len(tilts))
        self._mixture = np.cumsum(np.concatenate([[self._plain], tilted, forced[rare]]))

    def sample(self, trials: int, patterns: Sequence[Pattern] = ()) -> tuple[States, Floats]:
        """The same worlds as `draw`, in one batch, with weights that add up to 1."""
        worlds, weights = map(np.concatenate, zip(*self.draw(trials, patterns), strict=True))
        return worlds, weights / weights.sum()

    def draw(
        self, trials: int, patterns: Sequence[Pattern] = ()
    ) -> Iterator[tuple[States, Floats]]:
        """Batches of worlds and their weights. A longer run starts as a shorter one does.

        Patterns take over some of the plain draws, and leave every other world as it was.
        """
        ends = PATTERN_SHARE * np.cumsum([0.0, *(pattern.share for pattern in patterns)])
        rng, outcomes = stream(self.seed, "worlds", self.purpose), self.outcomes
        step = max(1, CELLS_AT_ONCE // (2 * self._width + 1))
        cdf, rare_cdf = np.cumsum(outcomes.probs, axis=1), np.cumsum(self._rare_probs, axis=1)
        tilts = (self._targets, self._pulls)
        for start in range(0, trials, step):
            uniforms = rng.random((min(step, trials - start), 2 * outcomes.n + 1))
            parts = np.searchsorted(self._mixture[:-1], uniforms[:, -1], side="right")
            worlds = _draw(uniforms, parts, outcomes.counts, cdf, rare_cdf, *tilts, self._forced)
            for pattern, first, end in zip(patterns, ends, ends[1:], strict=False):
                taken = (first <= uniforms[:, -1]) & (uniforms[:, -1] < end)
                worlds[np.ix_(taken, pattern.items)] = pattern.world[pattern.items]
            densities = _densities(
                worlds, outcomes.counts, outcomes.probs, self._rare_probs, *tilts, self._boost
            )
            for pattern in patterns:
                shown = (worlds == pattern.world)[:, pattern.items].all(axis=1)
                densities += shown * (PATTERN_SHARE * pattern.share / pattern.chance)
            yield worlds, 1 / (self._plain - ends[-1] + densities)


class TestedWorlds(Worlds):
    """The items are drawn as without tests. Each test's reading then follows its item's value."""

    def __init__(self, outcomes: TestedOutcomes, swings: Floats, seed: int, purpose: str) -> None:
        items = outcomes.of_items
        super().__init__(items, swings[: items.n, : items.probs.shape[1]], seed, purpose)
        self._tested, self._width = outcomes, outcomes.n

    def draw(
        self, trials: int, patterns: Sequence[Pattern] = ()
    ) -> Iterator[tuple[States, Floats]]:
        rng, tests = stream(self.seed, "readings", self.purpose), len(self._tested.tests)
        for worlds, weights in super().draw(trials):
            yield self._tested.with_readings(worlds, rng.random((len(worlds), tests))), weights


@light(2_000)
def _draw(
    uniforms: Floats, parts: Ints, counts: Ints, cdf: Floats, rare_cdf: Floats, targets: Ints,
    pulls: Floats, forced: Ints,
) -> States:  # fmt: skip
    """Part 0 is plain. The tilts follow, and then one part for each forced outcome."""
    n = len(counts)
    worlds = np.empty((len(parts), n), np.int32)
    for row in range(len(parts)):
        tilt = parts[row] - 1
        for item in range(n):
            pulled = 0 <= tilt < len(targets) and uniforms[row, n + item] < pulls[tilt, item]
            if pulled and targets[tilt] != RARE_ONES:
                worlds[row, item] = 0 if targets[tilt] == LOWEST else counts[item] - 1
            else:
                law = (rare_cdf if pulled else cdf)[item, : counts[item] - 1]
                worlds[row, item] = np.searchsorted(law, uniforms[row, item], "right")
        if tilt >= len(targets):
            worlds[row, forced[tilt - len(targets), 0]] = forced[tilt - len(targets), 1]
    return worlds


@light(2_000)
def _densities(
    worlds: States, counts: Ints, probs: Floats, rare_probs: Floats, targets: Ints, pulls: Floats,
    boost: Floats,
) -> Floats:  # fmt: skip
    """Each world's chance under the forced and tilted parts, over its true chance."""
    densities, ratios, aims = np.zeros(len(worlds)), np.empty(len(targets)), np.empty(3)
    for row in range(len(worlds)):
        ratios[:] = 1.0
        for item in range(len(counts)):
            outcome = worlds[row, item]
            densities[row] += boost[item, outcome]
            aims[LOWEST] = (outcome == 0) / probs[item, outcome]
            aims[HIGHEST] = (outcome == counts[item] - 1) / probs[item, outcome]
            aims[RARE_ONES] = rare_probs[item, outcome] / probs[item, outcome]
            for tilt in range(len(targets)):
                pull = pulls[tilt, item]
                ratio = ratios[tilt] * (1 - pull + pull * aims[targets[tilt]])
                ratios[tilt] = ratio if ratio > UNDERFLOWING else 0.0
        total = 0.0
        for ratio in ratios:
            total += ratio
        densities[row] += TILTED_SHARE / len(targets) * total
    return densities
