"""The sampling error of anything that is computed from several rows of the table.

Rows of one case meet the same worlds, so their errors mostly cancel in a difference. Each sampled
row has its error in every batch of those worlds, and we combine the rows batch by batch.
"""

import json
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from probegap.evaluate.estimate import BATCHES, margins
from probegap.model.arrays import Floats


@dataclass(frozen=True)
class Noise:
    """By batch where rows could be paired. Otherwise, how far their own intervals reach."""

    errors: Floats = field(default_factory=lambda: np.zeros(BATCHES))
    below: float = 0.0
    above: float = 0.0

    @property
    def margins(self) -> tuple[float, float]:
        below, above = margins(self.errors - self.errors.mean())
        return math.hypot(below, self.below), math.hypot(above, self.above)


def _batches_of(row: Any) -> Floats | None:
    text = getattr(row, "batch_errors", None)
    return np.array(json.loads(text)) / BATCHES if isinstance(text, str) else None


def noise_of(terms: Iterable[tuple[float, Any]], of_logs: bool = False) -> Noise:
    """That of a sum of multiples of the rows' values, or of their logarithms."""
    sampled = [(factor, row) for factor, row in terms if factor and row.ci_low < row.ci_high]
    paired = [
        factor / (row.value if of_logs else 1.0) * errors
        for factor, row in sampled
        if (errors := _batches_of(row)) is not None
    ]
    # A single row's own interval is the better one, since it rests on every world.
    if len(paired) == len(sampled) > 1:
        return Noise(np.sum(paired, axis=0))
    below = above = 0.0
    for factor, row in sampled:
        ends = np.array([row.ci_low, row.value, row.ci_high])
        with np.errstate(divide="ignore"):
            steps = abs(factor) * np.diff(np.log(ends.clip(0)) if of_logs else ends)
        down, up = steps if factor > 0 else steps[::-1]
        below, above = below + down, above + up
    return Noise(below=below, above=above)


@dataclass(frozen=True)
class Reading:
    """A number for one case."""

    value: float
    noise: Noise
    instance: Hashable
    seed: Hashable  # Cases with one seed may share their luck.


def mean_with_interval(readings: Sequence[Reading]) -> tuple[float, float, float]:
    """The mean over the cases, and a 95% interval in which an instance counts once.

    The spread between instances includes their sampling error. Where they are too few to show it,
    the interval is that of the sampling error alone.
    """
    count = len(readings)
    mean = math.fsum(reading.value for reading in readings) / count
    by_instance, by_seed = defaultdict[Any, float](float), defaultdict[Any, Any](float)
    for reading in readings:
        by_instance[reading.instance] += (reading.value - mean) / count
        by_seed[reading.seed] += np.array([reading.noise.below, reading.noise.above]) / count
    errors = np.mean([reading.noise.errors for reading in readings], axis=0)
    sampling = Noise(errors, *np.hypot.reduce(list(by_seed.values()), axis=0)).margins
    spread = margins(np.array(list(by_instance.values()))) if len(by_instance) > 1 else (0.0, 0.0)
    return mean, mean - max(sampling[0], spread[0]), mean + max(sampling[1], spread[1])
