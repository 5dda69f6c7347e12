"""Seeded draws of every item's outcome, reweighted so that rare outcomes are seen.

A world comes from a mixture. Half are plain draws. Some force one rare outcome, and the rest push
all items towards their highest or lowest outcomes, which finds rare coincidences. Its weight is
its true probability over its probability under the whole mixture, so no weight exceeds 2.
"""

from collections.abc import Iterator

import numpy as np

from probegap.engine.kernels import kernel
from probegap.engine.outcomes import CELLS_AT_ONCE, Outcomes
from probegap.model.arrays import Floats, Ints, States
from probegap.model.seeds import stream

RARE = 0.02
PLAIN_SHARE, FORCED_SHARE, PUSHED_SHARE = 0.5, 0.3, 0.2
# The chance that a pushed world still draws an item plainly.
PUSHES = (0.6, 0.25, 0.02)


class Worlds:
    """`swings[i, o]` guesses how far that outcome moves the objective. It only steers effort."""

    def __init__(self, outcomes: Outcomes, swings: Floats, seed: int, purpose: str) -> None:
        self.outcomes, self.seed, self.purpose = outcomes, seed, purpose
        probs = outcomes.probs
        self._cdf = np.cumsum(probs, axis=1)
        rare = (probs > 0) & (probs < RARE)
        forced = np.zeros(probs.shape)
        for shares in (rare * 1.0, rare * probs * swings, rare * probs * swings**2):
            forced += shares / shares.sum() if shares.any() else 0.0
        forced *= FORCED_SHARE / forced.sum() if rare.any() else 0.0
        self._plain = 1 - PUSHED_SHARE - forced.sum()
        self._forced = np.argwhere(rare)
        self._boost = np.divide(forced, probs, out=np.zeros(probs.shape), where=rare)
        self._pushes = np.array(PUSHES * 2)
        self._extremes = np.repeat([0 * outcomes.counts, outcomes.counts - 1], len(PUSHES), axis=0)
        pushed = np.full(len(self._pushes), PUSHED_SHARE / len(self._pushes))
        self._mixture = np.cumsum([self._plain, *pushed, *forced[rare]])

    def draw(self, trials: int) -> Iterator[tuple[States, Floats]]:
        """Batches of worlds and their weights. A longer run starts as a shorter one does."""
        rng, outcomes = stream(self.seed, "worlds", self.purpose), self.outcomes
        step = max(1, CELLS_AT_ONCE // (2 * outcomes.n + 1))
        for start in range(0, trials, step):
            uniforms = rng.random((min(step, trials - start), 2 * outcomes.n + 1))
            parts = np.searchsorted(self._mixture[:-1], uniforms[:, -1], side="right")
            yield _draw(
                uniforms, parts, self._cdf, outcomes.probs, outcomes.counts, self._plain,
                self._pushes, self._extremes, self._forced, self._boost,
            )  # fmt: skip


@kernel
def _draw(
    uniforms: Floats, parts: Ints, cdf: Floats, probs: Floats, counts: Ints, plain: float,
    pushes: Floats, extremes: Ints, forced: Ints, boost: Floats,
) -> tuple[States, Floats]:  # fmt: skip
    n = len(counts)
    worlds, weights = np.empty((len(parts), n), np.int32), np.empty(len(parts))
    misses = np.log(pushes)
    hits = np.empty((len(pushes), n))
    for push in range(len(pushes)):
        for item in range(n):
            pull = (1 - pushes[push]) / probs[item, extremes[push, item]]
            hits[push, item] = np.log(pushes[push] + pull)
    for row in range(len(parts)):
        push = parts[row] - 1
        for item in range(n):
            outcome = np.searchsorted(cdf[item, : counts[item] - 1], uniforms[row, item], "right")
            if 0 <= push < len(pushes) and uniforms[row, n + item] >= pushes[push]:
                outcome = extremes[push, item]
            worlds[row, item] = outcome
        if push >= len(pushes):
            worlds[row, forced[push - len(pushes), 0]] = forced[push - len(pushes), 1]

        density = plain
        for item in range(n):
            density += boost[item, worlds[row, item]]
        for push in range(len(pushes)):
            log_ratio = 0.0
            for item in range(n):
                extreme = worlds[row, item] == extremes[push, item]
                log_ratio += hits[push, item] if extreme else misses[push]
            density += PUSHED_SHARE / len(pushes) * np.exp(min(log_ratio, 700.0))
        weights[row] = 1 / density
    return worlds, weights
