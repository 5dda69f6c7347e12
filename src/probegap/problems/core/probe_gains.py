"""What probing each item would gain, for many states at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, Outcomes
from probegap.model.arrays import Floats, Mask, States
from probegap.problems.core.second_stage import SecondStage
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, in_pieces, spans


@dataclass(frozen=True)
class ProbeGains:
    """`compute(states, wanted)` gives a gain for each state and each item that is wanted there.

    An item's gain is the mean reward over its outcomes less the reward with it unprobed, while all
    other items stay as they are. It does not depend on whether the item is probed already. Gains
    only steer choices, so they may be approximate: every choice is scored by a second stage.
    """

    compute: Callable[[States, Mask], Floats]
    seconds: float  # The predicted time for one state, with every item wanted.
    approximation: str = ""

    def of(self, states: States, wanted: Mask) -> Floats:
        states, gains = np.ascontiguousarray(states, dtype=np.int32), np.zeros(states.shape)
        wanted = np.broadcast_to(wanted, states.shape).copy()

        def fill(span: tuple[int, int]) -> None:
            rows = slice(*span)
            gains[rows] = np.where(wanted[rows], self.compute(states[rows], wanted[rows]), 0.0)

        for_each(fill, spans(len(states), self.seconds))
        return gains


def by_solving_again(outcomes: Outcomes, sign: float, stage: SecondStage) -> ProbeGains:
    """The general way, which solves the second stage for every digit of every item."""
    digits = np.arange(outcomes.probs.shape[1] + 1)
    items, seen = np.nonzero(digits <= outcomes.counts[:, None])
    weights = np.pad(outcomes.probs, ((0, 0), (0, 1)))[items, seen]
    weights[seen == outcomes.counts[items]] = -1.0

    def compute(states: States, wanted: Mask) -> Floats:
        gains, now = np.zeros(states.shape), stage.values(states)
        rows, moves = np.nonzero(wanted[:, items] & (states[:, items] != seen))
        step = max(1, CELLS_AT_ONCE // outcomes.n)
        for start in range(0, len(rows), step):
            row, move = rows[start : start + step], moves[start : start + step]
            changed = states[row]
            changed[np.arange(len(row)), items[move]] = seen[move]
            changes = in_pieces(stage.values, changed, stage.seconds) - now[row]
            chances = weights[move]
            if not outcomes.independent:
                table = np.pad(outcomes.chances(states[row], items[move]), ((0, 0), (0, 1)))
                chances = np.where(chances < 0, chances, table[np.arange(len(row)), seen[move]])
            np.add.at(gains, (row, items[move]), chances * changes)
        return sign * gains

    each = stage.seconds + cost.seconds(copied_digit=outcomes.n, greedy_move=2)
    return ProbeGains(compute, (float(outcomes.counts.sum()) + 1) * each, stage.approximation)


def mean_excess(values: Floats, means: Floats, outcomes: Outcomes) -> Floats:
    """E(X − mean)⁺, which is the most that probing an item gains if its share is at most 1."""
    return (np.maximum(values[:, :-1] - means[:, None], 0.0) * outcomes.probs).sum(axis=1)
