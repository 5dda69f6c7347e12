"""The expected maximum of independent values, and Weitzman's rule for searching among them.

At a price for probing, each item has an index σ with E[(X − σ)⁺] = price × cost. It is optimal to
probe by falling index while the best value in hand is below the next one, and reward − price ×
spend then has the mean of max(floor, maxᵢ min(Xᵢ, σᵢ)).
"""

from functools import cached_property

import numpy as np

from probegap.engine.outcomes import STOP, Chooser, Outcomes
from probegap.engine.space import Point, Question, Space, Work, passes
from probegap.model.arrays import Floats, Ints, Mask, States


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
        rise = np.interp(self.values, knots[::-1], areas) + np.maximum(self.values - knots[0], 0)
        return np.bincount(self.owners, self.probs * rise, minlength=self.n).astype(float)


class Weitzman(Space):
    """Exact where stopping yields the best probed value, or `floor` if that is higher."""

    name = "Weitzman's index rule"

    def __init__(self, outcomes: Outcomes, rewards: Floats, floor: float) -> None:
        self.outcomes, self.rewards, self.floor = outcomes, rewards, floor

    @cached_property
    def maximum(self) -> Maximum:
        return Maximum(self.outcomes, self.rewards)

    def work(self, question: Question, budget: float) -> Work | None:
        size = float(self.outcomes.probs.size)
        return (
            Work(passes(question) * size * 3e-7, size * 120, size) if question == "soft" else None
        )

    def _indices(self, price: float, budget: float) -> Floats:
        """Only two budgets arise: none at all, and 0, which leaves the free probes."""
        values, probs = self.maximum.padded_values[:, ::-1], self.maximum.padded_probs[:, ::-1]
        mass, total = np.cumsum(probs, axis=1), np.cumsum(probs * values, axis=1)
        fees = price * self.outcomes.costs[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            indices = np.where(probs > 0, (total - fees) / mass, -np.inf).max(axis=1)
        # A free probe's index is exactly its top value, whatever the division rounds to.
        tops = np.where(probs > 0, values, -np.inf).max(axis=1)
        indices = np.where(fees[:, 0] == 0, tops, np.minimum(indices, tops))
        return np.where(self.outcomes.costs <= budget, indices, -np.inf)

    def solve(self, price: float, budget: float) -> Point:
        maximum, indices = self.maximum, self._indices(price, budget)
        order = np.argsort(-indices, kind="stable")
        # An outcome ends the search at the first later item whose index it reaches.
        ends = np.maximum(
            np.argsort(order)[maximum.owners] + 1, np.searchsorted(-indices[order], -maximum.values)
        )
        log_reached = np.cumsum(np.bincount(ends, maximum.steps, minlength=len(order) + 1))[:-1]
        probed = np.exp(log_reached) * (indices[order] > self.floor)
        spend = float((probed * self.outcomes.costs[order]).sum())
        return Point(maximum.capped_mean(indices, self.floor) + price * spend, spend)

    def chooser(self, price: float, budget: float) -> Chooser:
        indices, items = self._indices(price, budget), np.arange(self.outcomes.n)

        def choose(states: States) -> Ints:
            seen = states != self.outcomes.counts
            best = np.where(seen, self.rewards[items, states], self.floor).max(axis=1)
            waiting = np.where(seen, -np.inf, indices)
            worthwhile = waiting.max(axis=1) > np.maximum(best, self.floor)
            return np.where(worthwhile, waiting.argmax(axis=1), STOP)

        return choose
