"""The few ranges of an item's values that a plan tells apart when it picks the next probe.

They make a plan a finite tree of thresholds. The final solution still uses the values themselves.
"""

from dataclasses import dataclass

import numpy as np

from probegap.model.arrays import Floats

BY_COUNT, BY_WIDTH = 12, 5


@dataclass(frozen=True)
class Levels:
    thresholds: Floats  # A level holds the values up to its threshold. The last has none.
    typical: Floats

    @classmethod
    def of(cls, samples: Floats) -> "Levels":
        """Equal counts, with some further cuts at equal widths so that a long tail gets its own."""
        own = np.sort(samples)
        tops = np.unique(own)
        if len(tops) >= BY_COUNT + BY_WIDTH:
            by_count = own[np.arange(1, BY_COUNT) * len(own) // BY_COUNT]
            cuts = np.linspace(own[0], own[-1], BY_WIDTH + 1)[1:-1]
            tops = np.unique([*by_count, *own[np.searchsorted(own, cuts, "right") - 1], own[-1]])
        ends = np.searchsorted(own, tops, "right")
        between = [_roundest(own[end - 1], own[end]) for end in ends[:-1]]
        return cls(np.array(between), own[(np.append(0, ends[:-1]) + ends - 1) // 2])

    def level_of(self, value: float) -> int:
        return int(np.searchsorted(self.thresholds, value, "left"))


def _roundest(below: float, above: float) -> float:
    """A number with few digits that is near the middle between two neighbouring samples."""
    for digits in range(1, 17):
        short = float(f"{(below + above) / 2:.{digits}g}")
        if below <= short < above and abs(2 * short - below - above) <= 0.6 * (above - below):
            return short
    return float(below)
