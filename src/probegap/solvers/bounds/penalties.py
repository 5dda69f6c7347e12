"""The charges that hold a clairvoyant back, and the search for good ones.

A probe of item i costs the clairvoyant λ·cost(i) + u(i, xᵢ), where the penalty u has mean 0 over
the item's outcomes. No real policy pays any penalty on average, because whether it probes an item
cannot depend on that item's own outcome. So for any price λ ≥ 0 and any such u, the clairvoyant's
mean loss less λ·C is at most the loss of every policy that spends C on average.

A price that the user gives is charged on top, and is not refunded.

That bound is concave in λ and u, and we climb it by stochastic subgradient steps (Adam). A penalty
rises where the clairvoyant probes an item more often on that outcome than it does overall, and the
price rises while it overspends. A poor climb makes the bound weaker, but never wrong.
"""

from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.evaluate.controls import centred
from probegap.model.arrays import Floats, States
from probegap.model.rules import Rules
from probegap.problems.core.hindsight import Solve
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, spans

# A step's length, as a share of the penalty's swing, falls geometrically between these two.
FIRST_STEP, LAST_STEP = 0.1, 0.001
PRICE_STEP = 1.5
# Slopes are shares of the worlds. One this faint, as for an item never probed, moves nothing.
FAINTEST_SLOPE = 1e-7
MOMENTUM, MEMORY, AVERAGED_SHARE = 0.7, 0.98, 0.25


@dataclass(frozen=True)
class Charges:
    outcomes: Outcomes
    price: float
    penalties: Floats  # By use, item and outcome.
    # A fine for each item left unprobed. With nothing else charged, the loss is then at most that
    # of full information, which no policy beats either.
    fine: float = 0.0
    given_price: float = 0.0

    def solved(
        self, solve: Solve, worlds: States, seconds_each: float, further: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The clairvoyant's loss in each world, and its uses of the items.

        `further` is charged for the probes on top, by world and item.
        """
        table = centred(self.penalties, self.outcomes.probs)
        table[0] += (self.given_price + self.price) * self.outcomes.costs[:, None] - self.fine
        losses, uses = np.empty(len(worlds)), np.empty((len(worlds), *table.shape[:2]))

        def fill(span: tuple[int, int]) -> None:
            some = np.ascontiguousarray(worlds[slice(*span)], dtype=np.int32)
            charges = table[:, np.arange(self.outcomes.n), some].swapaxes(0, 1)
            if further is not None:
                charges[:, 0] += further[slice(*span)]
            losses[slice(*span)], uses[slice(*span)] = solve(some, np.ascontiguousarray(charges))

        # Even a small batch is split in two, once that is worth a second thread.
        half = (len(worlds) + 1) // 2 if len(worlds) * seconds_each > 1e-3 else len(worlds)
        for_each(fill, spans(len(worlds), seconds_each, half))
        return losses + self.fine * self.outcomes.n, uses


def step_seconds(swings: Floats) -> float:
    """For one step of the climb, apart from the clairvoyant's choices."""
    return cost.seconds(penalty_step=1, numpy_digit=2 * swings.size)


def climb(
    outcomes: Outcomes,
    rules: Rules,
    swings: Floats,
    solve: tuple[Solve, float],
    sample: tuple[States, Floats],
    steps: int,
) -> Charges:
    """Each step takes its own equal part of the sample."""
    probs, costs = outcomes.probs, outcomes.costs
    budget = min(rules.budget, float(costs.sum()))
    typical = (swings[0] * probs).sum(axis=1)
    scales = np.maximum(swings, (swings * probs).sum(axis=2, keepdims=True)) * (probs > 0)
    first_price = (
        0.25 * typical.sum() / costs.sum() if costs.any() and not rules.only_priced else 0.0
    )
    # The price moves by factors, since its size is unknown. It comes last among the unknowns.
    reach = np.append(scales.ravel(), PRICE_STEP)
    point, total, trend, power = np.zeros((4, len(reach)))
    usual, averaged = np.zeros(swings.shape[:2]), max(1, int(AVERAGED_SHARE * steps))

    def charges(at: Floats) -> Charges:
        price, penalties = first_price * np.exp(at[-1]), at[:-1].reshape(swings.shape)
        return Charges(outcomes, price, penalties, given_price=rules.price)

    parts = zip(*(np.array_split(array, steps) for array in sample), strict=True)
    for step, (worlds, weights) in enumerate(parts):
        weights = weights * steps
        uses = charges(point).solved(solve[0], worlds, solve[1])[1]
        surplus = (uses - usual) * weights[:, None, None]
        slopes = np.zeros(swings.shape)
        for use, own in enumerate(slopes):
            places = np.arange(outcomes.n) * probs.shape[1] + worlds
            own.flat = np.bincount(places.ravel(), surplus[:, use].ravel(), probs.size)
        slopes -= surplus.sum(axis=0)[:, :, None] * probs
        usual += 0.2 * surplus.sum(axis=0) / max(1.0, weights.sum())
        overspend = (((uses[:, 0] * costs).sum(axis=1) - budget) * weights).sum()
        slope = np.append(slopes.ravel(), overspend / (costs.mean() or 1.0))
        trend += (1 - MOMENTUM) * (slope - trend)
        power += max(1 - MEMORY, 1 / (step + 1)) * (slope**2 - power)
        length = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (step / steps)
        point += length * reach * trend / (np.sqrt(power) + FAINTEST_SLOPE)
        point[-1] = min(point[-1], 15.0)
        total += point * (step >= steps - averaged)
    return charges(total / averaged)
