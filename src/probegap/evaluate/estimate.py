"""A value with its 95% interval."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from probegap.model.arrays import Floats
from probegap.runtime import clock

Method = Literal["exact", "monte_carlo", "bound", "bracket"]

# World k is in batch k mod BATCHES. Rows meet the same worlds, so their batches can be paired.
BATCHES = 32


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    method: Method
    approximation: str = ""  # The name of an approximate second stage, if one stood in.
    trials: int = 0
    missed_precision: str = ""  # By how much a requested precision was missed, if it was.
    spend_error: float = 0.0  # The standard error of the spend, if that was sampled too.
    # How far each batch's mean lies from the value, over the number of batches. They add up to 0.
    errors: Floats | None = field(default=None, compare=False, repr=False)

    @classmethod
    def exact(cls, value: float, approximation: str = "", method: Method = "exact") -> "Estimate":
        value = float(value) + 0.0  # Negating a reward of zero leaves −0.0.
        return cls(value, value, value, method, approximation)

    def shifted(self, by: float) -> "Estimate":
        return replace(self, value=self.value + by, low=self.low + by, high=self.high + by)

    def with_error_of(self, other: "Estimate", times: float) -> "Estimate":
        """For a value that holds this multiple of the other. The margins add, to be safe."""
        below, above = sorted(times * (end - other.value) for end in (other.low, other.high))
        errors = self.errors
        if errors is not None and other.errors is not None:
            errors = errors + times * other.errors
        return replace(self, low=self.low + below, high=self.high + above, errors=errors)

    def at_least_as_wide(self, margin: float, least: float) -> "Estimate":
        """With at least this margin either way, but not below `least`."""
        low = max(min(least, self.value), min(self.low, self.value - margin))
        return replace(self, low=low, high=max(self.high, self.value + margin))

    @property
    def note(self) -> str:
        """The fields above in words, for people to read."""
        return joined(
            f"approximation: {self.approximation}" if self.approximation else "",
            f"{self.trials:,} trials" if self.trials else "",
            f"{self.missed_precision}; raise time_limit" if self.missed_precision else "",
        )


def margins(errors: Floats) -> tuple[float, float]:
    """How far a 95% interval reaches below and above a mean, from each draw's share of its error.

    It is shifted for skewness (Johnson's correction, on the long side only), since the objectives
    here often have one long tail.
    """
    if not (scale := float(np.abs(errors).max())):
        return 0.0, 0.0
    trials, errors = len(errors), errors / scale
    spread = float(np.sqrt((errors**2).sum()))
    quantile = float(clock.imported("scipy.special").stdtrit(trials - 1, 0.975))
    lean = float((errors**3).sum()) / spread**3 * (2 * quantile**2 + 1) / 6
    error = float(scale * spread * np.sqrt(trials / (trials - 1)))
    return (quantile - min(lean, 0)) * error, (quantile + max(lean, 0)) * error


def weighted_mean(values: Floats, weights: Floats, least: float = 0.0) -> Estimate:
    """The self-normalised mean of values of at least `least`, with the delta method's interval."""
    shares = weights / weights.sum()
    mean = float(np.clip((shares * values).sum(), values.min(), values.max()))
    errors = shares * (values - mean)
    below, above = margins(errors)
    batches = np.bincount(np.arange(len(values)) % BATCHES, errors).astype(float)
    estimate = Estimate(mean, max(min(least, mean), mean - below), mean + above, "monte_carlo")
    return replace(estimate, errors=batches) if len(batches) == BATCHES else estimate


def standard_error(values: Floats, weights: Floats) -> float:
    shares = weights / weights.sum()
    errors = shares * (values - (shares * values).sum())
    return float(np.hypot.reduce(errors)) if np.ptp(values) else 0.0


def mixture(parts: list[tuple[float, Estimate]]) -> Estimate:
    """The value of a lottery. Its parts share their worlds, so their intervals simply add."""
    value, low, high, spend_error = (
        math.fsum(chance * getattr(part, name) for chance, part in parts)
        for name in ("value", "low", "high", "spend_error")
    )
    sampled = [(chance, part) for chance, part in parts if part.method == "monte_carlo"]
    errors = [chance * part.errors for chance, part in sampled if part.errors is not None]
    return Estimate(
        value,
        low,
        high,
        "monte_carlo" if sampled else "exact",
        " or ".join(dict.fromkeys(part.approximation for _, part in parts if part.approximation)),
        max(part.trials for _, part in parts),
        next((part.missed_precision for _, part in parts if part.missed_precision), ""),
        spend_error,
        np.sum(errors, axis=0) if sampled and len(errors) == len(sampled) else None,
    )


def ratio(top: float, bottom: float) -> float:
    """0/0 is 1 and x/0 is infinite. Equal values that differ by rounding error give exactly 1."""
    if abs(top - bottom) <= 1e-12 * max(abs(top), abs(bottom)) < math.inf:
        return 1.0
    return top / bottom if bottom else math.inf


def gap(value: float, optimum: float, sense: str) -> float:
    """Above 1 where the optimum is better."""
    return ratio(optimum, value) if sense == "max" else ratio(value, optimum)


def share(value: float, nothing: float, optimum: float) -> float:
    """Of rewards: the gain over no probes, divided by the optimum's. 1 where neither gains."""
    noise = 1e-12 * max(abs(value), abs(nothing), abs(optimum))
    gain, whole = (
        0.0 if abs(end - nothing) <= noise else end - nothing for end in (value, optimum)
    )
    if math.isnan(gain + whole):
        return math.nan
    if abs(value - optimum) <= noise or gain == whole:
        return 1.0
    return gain / whole + 0.0 if whole else math.copysign(math.inf, gain)


def joined(*notes: str) -> str:
    return "; ".join(note for note in notes if note)
