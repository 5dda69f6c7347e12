"""Control variates: terms with a known mean of 0, whose subtraction takes the luck out of a sample.

There are two kinds. One is a term for each item's outcome. The other is what the optimal policy
gets in the same world, less its exact value. Any multiples of them leave the mean as it is, if they
were fitted on other worlds. So each half of a sample is corrected by the other half's fit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.evaluate.estimate import standard_error
from probegap.model.arrays import Floats, States
from probegap.model.rules import Terms
from probegap.runtime import clock, cost

SWEEPS = 6
FEWEST_WORLDS, WORLDS_PER_ITEM = 200, 4
# What is left may come from worlds too rare to be drawn. An interval covers at least this many
# missing worlds, each of which is one standard deviation of the uncorrected values away.
UNSEEN_WORLDS = 4.0


@dataclass(frozen=True)
class Control:
    """`luck(worlds)` is what the optimum under these terms gets above its mean, or None."""

    terms: Terms
    luck: Callable[[States], Floats | None]


def can_be_fitted(worlds: States) -> bool:
    """On too few worlds, a fit adds more noise than it takes away."""
    return len(worlds) >= max(FEWEST_WORLDS, WORLDS_PER_ITEM * worlds.shape[1])


def centred(table: Floats, probs: Floats) -> Floats:
    """The table with mean 0 over each item's outcomes."""
    return table - (table * probs).sum(axis=-1, keepdims=True)


def fitting_seconds(items: int) -> float:
    """What `outcome_terms` takes on even the fewest worlds."""
    return cost.seconds(python_call=SWEEPS * items / 2)


def outcome_terms(outcomes: Outcomes, worlds: States, weights: Floats, values: Floats) -> Floats:
    """By item and outcome, terms with mean 0 whose sum explains much of the values.

    It is a ridge regression, fitted one item at a time. The weights add up to 1.
    """
    terms, width = np.zeros(outcomes.probs.shape), outcomes.probs.shape[1]
    rest, ridge = values - (values * weights).sum(), (2 + outcomes.n / 10) * weights.max()
    for _ in range(SWEEPS):
        clock.current().check()
        for item, seen in enumerate(worlds.T):
            rest += terms[item, seen]
            mass = np.bincount(seen, weights, width)
            terms[item] = np.bincount(seen, weights * rest, width) / (mass + ridge)
            rest -= terms[item, seen]
    return centred(terms, outcomes.probs)


def corrected(
    outcomes: Outcomes, worlds: States, weights: Floats, values: Floats, luck: Floats | None
) -> Floats:
    """The values with both kinds of control subtracted."""
    result, items = np.empty(len(values)), np.arange(outcomes.n)
    for fit, use in (
        (slice(0, None, 2), slice(1, None, 2)),
        (slice(1, None, 2), slice(0, None, 2)),
    ):
        shares = weights[fit] / weights[fit].sum()
        rests = [
            own - outcome_terms(outcomes, worlds[fit], shares, own[fit])[items, worlds].sum(axis=1)
            for own in (values, *([] if luck is None else [luck]))
        ]
        rest = rests[0]
        if luck is not None:
            rest = rest - _slope(rests[1][fit], rest[fit], shares) * rests[1]
        # Where rare worlds carry the value, the terms can add noise. They then count for less.
        trust = np.clip(_slope((values - rest)[fit], values[fit], shares), 0.0, 1.0)
        result[use] = rest[use] + (1 - trust) * (values - rest)[use]
    return result


def _slope(cause: Floats, effect: Floats, shares: Floats) -> float:
    cause, effect = (shares * (own - (shares * own).sum()) for own in (cause, effect))
    if not (scale := np.abs(cause).max()):
        return 0.0
    return float((cause / scale * (effect / scale)).sum() / ((cause / scale) ** 2).sum())


def unseen_allowance(values: Floats, weights: Floats) -> float:
    """How far the worlds that a sample lacks may move its corrected mean."""
    return UNSEEN_WORLDS * standard_error(values, weights) / len(values) ** 0.5
