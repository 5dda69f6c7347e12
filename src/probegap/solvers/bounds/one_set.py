"""A bound on the best set, from clairvoyants who must agree on their probes.

A set is the same in every world. So take a batch of worlds, and charge each probe a further amount
in each, with a weighted sum of 0 over the batch. No set pays anything in all, however the amounts
were fitted. The clairvoyants' loss is then at most the best set's in that batch, and so its mean is
at most the best set's true loss. Independent batches give the interval. If one batch can hold every
world, the bound is a proof.

We start from the charges of `sampled_bound`, and raise a charge in the worlds where that item is
probed more than in the rest of the batch.
"""

import math
from dataclasses import replace

import numpy as np

from probegap.engine.outcomes import product
from probegap.evaluate.controls import outcome_terms, unseen_allowance
from probegap.evaluate.estimate import Estimate, margins, weighted_mean
from probegap.model.arrays import Floats, States
from probegap.model.errors import Skipped
from probegap.problems.core.hindsight import Hindsight
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.bounds.penalties import AVERAGED_SHARE, MOMENTUM, Charges
from probegap.solvers.bounds.sampled import as_a_bound, hindsight_for, patterns_of, trained
from probegap.solvers.case import Case
from probegap.solvers.result import Result

SHARE, BATCHES = 0.15, 12  # One more batch fits the control variates.
FEWEST_WORLDS, MOST_WORLDS, STEPS = 150, 1_500, 120
# This bound can be tight, and is used only where it looks best, so its interval is widened.
CAUTION = 1.4
FIRST_STEP, LAST_STEP, PRICE_STEP = 0.4, 0.01, 0.2


def _agreeing(
    case: Case, hindsight: Hindsight, charges: Charges, worlds: States, weights: Floats
) -> Floats:
    """By batch and world, terms whose weighted mean over each batch is its bound."""
    outcomes, shares = (
        case.problem.outcomes,
        (weights / weights.sum(axis=1, keepdims=True))[..., None],
    )
    costs, budget = outcomes.costs, min(case.budget, float(outcomes.costs.sum()))
    scales, free = (hindsight.swings[0] * outcomes.probs).sum(axis=1), replace(charges, price=0.0)
    amounts, trend, total = np.zeros((3, *weights.shape, outcomes.n))
    prices, averaged = np.full((len(weights), 1, 1), charges.price), int(AVERAGED_SHARE * STEPS)

    def solved(rough: bool, amounts: Floats) -> tuple[Floats, Floats]:
        solve, each = (hindsight.rough if rough else None) or (hindsight.solve, hindsight.seconds)
        further = (amounts + prices * costs).reshape(worlds.shape)
        losses, uses = free.solved(solve, worlds, each, further)
        return losses.reshape(weights.shape), uses[:, 0].reshape(amounts.shape)

    for step, length in enumerate(np.geomspace(FIRST_STEP, LAST_STEP, STEPS)):
        probes = solved(True, amounts)[1]
        usual = (shares * probes).sum(axis=1, keepdims=True)
        trend += (1 - MOMENTUM) * (probes - usual - trend)
        amounts += length * scales * trend
        overspend = ((usual * costs).sum(axis=2, keepdims=True) - budget) / (costs.mean() or 1.0)
        prices *= np.exp(PRICE_STEP * length * np.clip(overspend, -2, 2))
        total += amounts * (step >= STEPS - averaged) / averaged
    total -= (shares * total).sum(axis=1, keepdims=True)
    # What the usual probes pay adds up to 0 too, and only makes the worlds differ.
    return solved(False, total)[0] - (total * usual).sum(axis=2) - prices[:, 0] * budget


def _over_batches(case: Case, hindsight: Hindsight, charges: Charges, size: int) -> Estimate:
    outcomes, patterns = case.problem.outcomes, patterns_of(case, hindsight, charges)
    drawn = case.scorer.worlds("agreeing").draw((BATCHES + 1) * size, patterns)
    worlds, weights = map(np.concatenate, zip(*drawn, strict=True))
    losses = _agreeing(case, hindsight, charges, worlds, weights.reshape(-1, size)).ravel()
    pilot, weights = weights[:size] / weights[:size].sum(), weights[size:]
    controls = outcome_terms(outcomes, worlds[:size], pilot, losses[:size])
    rest = (losses - controls[np.arange(outcomes.n), worlds].sum(axis=1))[size:]
    loss = weighted_mean(rest, weights, least=-math.inf)
    # The worlds of a batch are fitted together, so only whole batches are independent.
    errors = (weights * (rest - loss.value)).reshape(-1, size).sum(axis=1) / weights.sum()
    below, above = np.maximum(margins(errors), [loss.value - loss.low, loss.high - loss.value])
    unseen = unseen_allowance(losses[size:], weights)
    low, high = loss.value - CAUTION * below - unseen, loss.value + CAUTION * above + unseen
    return Estimate(loss.value, float(low), float(high), "bound", trials=len(rest))


def agreed_bound(case: Case) -> Result:
    outcomes, hindsight, scorer = case.problem.outcomes, hindsight_for(case), case.scorer
    if hindsight is None:
        raise Skipped("the problem has no clairvoyant")
    each = hindsight.rough[1] if hindsight.rough else hindsight.seconds
    each = STEPS * (each + cost.seconds(numpy_digit=outcomes.n / 2)) + hindsight.seconds
    most = min((BATCHES + 1) * MOST_WORLDS, max((BATCHES + 1) * FEWEST_WORLDS, scorer.trials))
    count = cost.how_many(time_shares.seconds_for(case, SHARE), each, 0, most)
    if scorer.evaluation != "monte_carlo" and product(outcomes.counts) <= count:
        worlds, chances = map(
            np.concatenate, zip(*outcomes.worlds(np.arange(outcomes.n)), strict=True)
        )
        charges, how = trained(case, hindsight), "every world"
        losses = _agreeing(case, hindsight, charges, worlds, chances[None])[0]
        loss = Estimate.exact(math.fsum(losses * chances))
    elif scorer.evaluation != "exact" and (size := count // (BATCHES + 1)) >= FEWEST_WORLDS:
        charges, how = trained(case, hindsight), f"{size:,} worlds at a time"
        loss = _over_batches(case, hindsight, charges, size)
    else:
        raise Skipped("the clairvoyant is too slow to be asked so often")
    return as_a_bound(case, charges, loss, f"{hindsight.name}; one set for {how}")
