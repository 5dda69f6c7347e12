"""Taking the luck out of the runs of a policy.

A probe's *luck* is the change that it brings to some fixed estimate of the value, less the mean of
that change over the item's outcomes. Which item is probed cannot depend on its own outcome, so
every probe's luck has mean 0, and subtracting it leaves the policy's value as it is.
"""

from collections.abc import Callable

import numpy as np

from probegap.engine.outcomes import STOP, Outcomes, once_each
from probegap.evaluate.controls import centred
from probegap.model.arrays import Floats, Ints, States
from probegap.problems.core.second_stage import SecondStage
from probegap.runtime import cost
from probegap.runtime.kernels import in_pieces

# Maps worlds, and each run's probes in their order and padded with STOP, to each run's luck.
Luck = Callable[[States, Ints], Floats]


def _after_each_outcome(
    outcomes: Outcomes, stage: SecondStage, states: States, items: Ints
) -> Floats:
    """By state and outcome of its item, the stop value less its mean."""
    rows, digits = np.nonzero(outcomes.probs[items])
    after, values = states[rows], np.zeros((len(items), outcomes.probs.shape[1]))
    after[np.arange(len(rows)), items[rows]] = digits
    values[rows, digits] = once_each(lambda own: in_pieces(stage.values, own, stage.seconds), after)
    return centred(values, outcomes.probs[items])


def _along_the_run(outcomes: Outcomes, stage: SecondStage) -> Luck:
    """The estimate is the stop value of the run's own state."""

    def luck(worlds: States, orders: Ints) -> Floats:
        states, total = np.repeat(outcomes.unprobed(), len(worlds), 0), np.zeros(len(worlds))
        for step in orders.T:
            if not len(rows := np.flatnonzero(step != STOP)):
                continue
            items, seen = step[rows], worlds[rows, step[rows]]
            lucks = _after_each_outcome(outcomes, stage, states[rows], items)
            total[rows] += lucks[np.arange(len(rows)), seen]
            states[rows, items] = seen
        return total

    return luck


def _as_if_first(outcomes: Outcomes, stage: SecondStage) -> Luck:
    """The estimate adds up what each outcome would change if it were the only one seen."""
    items = np.arange(outcomes.n)
    table = _after_each_outcome(
        outcomes, stage, np.repeat(outcomes.unprobed(), outcomes.n, 0), items
    )

    def luck(worlds: States, orders: Ints) -> Floats:
        seen = np.take_along_axis(worlds, orders.clip(0), axis=1)
        return np.where(orders != STOP, table[orders, seen], 0.0).sum(axis=1)

    return luck


def luck_within(
    outcomes: Outcomes, stage: SecondStage, probes: int, each: float, once: float
) -> tuple[Luck, float]:
    """The best way that takes about `each` seconds for a run, or else `once` for all of them.

    Also returns its time for each run.
    """
    solving = float(outcomes.counts.mean()) * (stage.seconds + cost.seconds(numpy_digit=outcomes.n))
    if stage.played is None and probes * solving <= each:
        return _along_the_run(outcomes, stage), probes * solving
    if stage.played is None and outcomes.n * solving <= once:
        return _as_if_first(outcomes, stage), 0.0
    return lambda worlds, _: np.zeros(len(worlds)), 0.0
