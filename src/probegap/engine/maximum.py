"""The expected maximum of independent values, for any choice among them."""

from functools import cached_property

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Ints, Mask


class Maximum:
    """All outcomes of all items, each with the step that it makes in its item's log CDF."""

    def __init__(self, outcomes: Outcomes, rewards: Floats) -> None:
        real = np.arange(outcomes.probs.shape[1]) < outcomes.counts[:, None]
        order = np.argsort(np.where(real, rewards[:, :-1], np.inf), axis=1, kind="stable")
        self.padded_values = np.take_along_axis(rewards[:, :-1], order, axis=1)
        self.padded_probs = np.take_along_axis(outcomes.probs, order, axis=1)
        self.n, self.owners = outcomes.n, np.nonzero(real)[0]
        self.values, self.probs = self.padded_values[real], self.padded_probs[real]
        up_to = np.cumsum(self.padded_probs, axis=1)
        under = np.pad(up_to[:, :-1], ((0, 0), (1, 0)))[real]
        share = self.probs / up_to[real]
        with np.errstate(divide="ignore"):
            self.steps = np.where(share < 0.5, np.log1p(-share), np.log(under / up_to[real]))

    def _log_cdf(self, values: Floats, steps: Floats, floor: float) -> tuple[Floats, Floats]:
        """Falling knots down to `floor`, and log P(maximum < t) between each and the next."""
        above = values > floor
        order = np.argsort(-values[above], kind="stable")
        return np.append(values[above][order], floor), np.cumsum(steps[above][order])

    def _mean(self, values: Floats, steps: Floats, floor: float) -> float:
        knots, log_cdf = self._log_cdf(values, steps, floor)
        widths = -np.diff(knots)
        if knots[0] <= 0:  # Sum from the end nearest zero, so that a tiny mean keeps its digits.
            return float(knots[0] - (widths * np.exp(log_cdf)).sum())
        return float(floor - (widths * np.expm1(log_cdf)).sum())

    def mean(self, chosen: Mask, floor: float) -> float:
        """E[max(floor, the chosen items)]."""
        kept = chosen[self.owners]
        return self._mean(self.values[kept], self.steps[kept], floor)

    def capped_mean(self, caps: Floats, floor: float) -> float:
        return self._mean(np.minimum(self.values, caps[self.owners]), self.steps, floor)

    def gains(self, chosen: Mask, floor: float) -> Floats:
        """How much `mean` would rise if each item joined the chosen ones."""
        kept = chosen[self.owners]
        knots, log_cdf = self._log_cdf(self.values[kept], self.steps[kept], floor)
        areas = np.append(0.0, np.cumsum((-np.diff(knots) * np.exp(log_cdf))[::-1]))
        values, probs, owners = self._rising
        rise = np.interp(values, knots[::-1], areas) + np.maximum(values - knots[0], 0)
        return np.bincount(owners, probs * rise, minlength=self.n).astype(float)

    @cached_property
    def _rising(self) -> tuple[Floats, Floats, Ints]:
        """numpy interpolates ten times faster at points that come in order."""
        order = np.argsort(self.values, kind="stable")
        return self.values[order], self.probs[order], self.owners[order]
