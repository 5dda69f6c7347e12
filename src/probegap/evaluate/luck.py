"""Taking the luck out of the runs of a policy.

A probe's *luck* is the change that it brings to some fixed estimate of the value, less the mean of
that change over the item's outcomes. Which item is probed cannot depend on its own outcome, so
every probe's luck has mean 0, and subtracting it leaves the policy's value as it is.

The first estimate is the stop value v. What is still to come depends on how good v is already, so
max(v, k) serves too, for a few knots k. A regression then says how much of each to subtract.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from probegap.engine.outcomes import STOP, Outcomes, once_each
from probegap.evaluate.controls import FEWEST_WORLDS, centred
from probegap.model.arrays import Floats, Ints, States
from probegap.problems.core.second_stage import SecondStage
from probegap.runtime import cost
from probegap.runtime.kernels import in_pieces

KNOT_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)
RIDGE_WORLDS = 4.0  # A fit stays near its first guess, as if so many more worlds bore that out.


class Probes(NamedTuple):
    """By run and step."""

    items: Ints  # STOP where the run makes no probe.
    chances: Floats | float = 1.0  # Below 1 where a lottery may have stopped before that probe.


def _after_each_outcome(
    outcomes: Outcomes, stage: SecondStage, states: States, items: Ints
) -> Floats:
    """The stop value, by state and outcome of its item."""
    rows, digits = np.nonzero(outcomes.probs[items])
    after, values = states[rows], np.zeros((len(items), outcomes.probs.shape[1]))
    after[np.arange(len(rows)), items[rows]] = digits
    values[rows, digits] = once_each(lambda own: in_pieces(stage.values, own, stage.seconds), after)
    return values


@dataclass(frozen=True)
class Luck:
    outcomes: Outcomes
    # Maps states and their next probes to the estimate after each outcome.
    after: Callable[[States, Ints], Floats] | None
    seconds: float = 0.0  # For each run. It is 0 unless the estimate follows the run's own state.
    knots: tuple[float, ...] = ()

    def with_knots_among(self, values: Floats) -> "Luck":
        if not self.seconds or len(values) < FEWEST_WORLDS:
            return self
        return replace(self, knots=tuple(np.unique(np.quantile(values, KNOT_QUANTILES))))

    @property
    def plain(self) -> Floats:
        """The multiples that subtract the luck in the stop value, and no other."""
        return np.append(1.0, np.zeros(len(self.knots)))

    def terms(self, worlds: States, probes: Probes) -> Floats:
        """Each run's luck, with a column for each estimate."""
        floors = np.array([-np.inf, *self.knots])[:, None, None]
        total, chances = np.zeros((len(floors), len(worlds))), probes.chances
        if self.after is None:
            return total.T
        states = np.repeat(self.outcomes.unprobed(), len(worlds), 0)
        for step, chance in zip(
            probes.items.T, np.broadcast_to(chances, probes.items.shape).T, strict=True
        ):
            if not len(rows := np.flatnonzero(step != STOP)):
                continue
            items, seen = step[rows], worlds[rows, step[rows]]
            estimates = np.maximum(self.after(states[rows], items), floors)
            lucks = centred(estimates, self.outcomes.chances(states[rows], items))
            total[:, rows] += chance[rows] * lucks[:, np.arange(len(rows)), seen]
            states[rows, items] = seen
        return total.T


def luck_within(
    outcomes: Outcomes, stage: SecondStage, probes: float, each: float, once: float
) -> Luck:
    """The best way that takes about `each` seconds for a run, or else `once` for all of them.

    The second adds up what each outcome would change if it were the only one seen.
    """
    solving = float(outcomes.counts.mean()) * (stage.seconds + cost.seconds(numpy_digit=outcomes.n))
    if stage.played is None and probes * solving <= each:
        return Luck(
            outcomes, lambda *step: _after_each_outcome(outcomes, stage, *step), probes * solving
        )
    if stage.played is None and outcomes.n * solving <= once:
        starts = np.repeat(outcomes.unprobed(), outcomes.n, 0)
        table = _after_each_outcome(outcomes, stage, starts, np.arange(outcomes.n))
        return Luck(outcomes, lambda _, items: table[items])
    return Luck(outcomes, None)


def multiples(terms: Floats, values: Floats, weights: Floats, guess: Floats) -> Floats:
    """How much of each column to subtract from the values, so that they vary least."""
    shares, scales = weights / weights.sum(), np.abs(terms).max(axis=0)
    rest = values - (terms * guess).sum(axis=1)
    # A column of nothing but rounding error must not be blown up to explain the rest.
    used = scales > 1e-9 * np.abs(values).max()
    if len(values) < FEWEST_WORLDS or not used.any():
        return guess
    columns = centred((terms[:, used] / scales[used]).T, shares) * shares
    products = np.einsum("iw,jw->ij", columns, columns)
    products += np.diag(np.diag(products) * RIDGE_WORLDS / len(values) + 1e-12 / len(values))
    found = guess.copy()
    slopes = np.linalg.solve(products, (columns * shares * centred(rest, shares)).sum(axis=1))
    found[used] += slopes / scales[used]
    return found
