"""Set values that are a constant, plus a term for each member and for each pair of members."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine import cost
from probegap.engine.affordable_sets import AffordableSets
from probegap.engine.kernels import kernel
from probegap.engine.outcomes import Outcomes
from probegap.engine.space import Question, SetValues, Space, Work
from probegap.model.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Quadratic:
    """Rewards; `pairs` is symmetric with a zero diagonal."""

    constant: float
    singles: Floats
    pairs: Floats

    def reward(self, chosen: Mask) -> float:
        within = self.pairs[np.ix_(chosen, chosen)].sum() / 2
        return float(self.constant + self.singles[chosen].sum() + within)

    def gains(self, chosen: Mask) -> Floats:
        return self.singles + self.pairs[chosen].sum(axis=0)

    losses = gains  # The diagonal is zero, so a member's own pair adds nothing.


class QuadraticSets(Space):
    name = "sum over pairs of items"

    def __init__(self, outcomes: Outcomes, quadratic: Callable[[], Quadratic]) -> None:
        self.outcomes, self.quadratic = outcomes, quadratic
        self._single = np.ones(outcomes.n, np.int64)

    def work(self, question: Question, budget: float) -> Work | None:
        if question != "sets":
            return None
        sets, _, size = AffordableSets.predicted(self.outcomes.costs, self._single, budget)
        return Work(
            cost.seconds(listed_set=sets, listed_byte=size), size + 32 * self.outcomes.n**2, sets
        )

    def sets(self, budget: float) -> SetValues:
        listing, form = AffordableSets(self.outcomes.costs, self._single, budget), self.quadratic()
        rewards = _rewards(listing.parent, listing.last, form.constant, form.singles, form.pairs)
        return SetValues(listing.costs, rewards, lambda s: np.array(listing.kinds(s), np.int64))


@kernel
def _rewards(parent: Ints, last: Ints, constant: float, singles: Floats, pairs: Floats) -> Floats:
    rewards = np.full(len(parent), constant)
    for s in range(1, len(parent)):
        gain, member = singles[last[s]], parent[s]
        while member:
            gain += pairs[last[s], last[member]]
            member = parent[member]
        rewards[s] = rewards[parent[s]] + gain
    return rewards
