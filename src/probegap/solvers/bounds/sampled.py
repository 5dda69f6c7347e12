"""A bound on the soft optimum from a penalised clairvoyant, with a 95% interval.

`penalties` explains why it is a bound. The charges are chosen on one sample of worlds and then
frozen. A second sample fits control variates: a term for each item's outcome, with mean 0, whose
subtraction removes most of the noise. The bound is the mean over a third sample.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, product
from probegap.evaluate.controls import fitting_seconds, outcome_terms
from probegap.evaluate.estimate import Estimate, joined, weighted_mean
from probegap.evaluate.patterns import Pattern, find_patterns
from probegap.model.arrays import Floats, States
from probegap.model.errors import BrokenPromise
from probegap.model.seeds import stream
from probegap.problems.core.hindsight import Hindsight, every_set, every_set_seconds
from probegap.problems.core.second_stage import fastest_exact
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.bounds.penalties import Charges, climb, step_seconds
from probegap.solvers.bounds.proven import against_full_information
from probegap.solvers.case import Case
from probegap.solvers.registry import needs_independence, register_solver
from probegap.solvers.result import Result

TABLE_SHARE, CLIMBING_SHARE, PILOT_SHARE = 0.08, 0.28, 0.04
LONGEST_TABLE_SECONDS = 10.0
FEWEST_STEPS, STEPS_PER_ITEM, MOST_STEPS = 40, 60, 2_000
SMALLEST_BATCH, LARGEST_BATCH = 2, 64
FEWEST_PILOT_WORLDS, MOST_PILOT_CELLS = 20, 10**7
# The bound gives this share of the losses and charges away, to cover rounding error.
ROUNDING = 1e-13


def hindsight_for(case: Case) -> Hindsight | None:
    """The problem's own way if it is exact, else every set if that is quick, else its own."""
    problem, make_own = case.problem, case.problem.abilities().hindsight
    own = case.cache.once("hindsight", make_own) if make_own else None
    if problem.interleaved or (own and own.exact):
        return own
    stage = fastest_exact(problem.second_stages())
    setup, _ = every_set_seconds(problem.outcomes, stage)
    patience = time_shares.seconds_for(case, TABLE_SHARE)
    if setup > (min(patience, LONGEST_TABLE_SECONDS) if own else patience):
        return own
    return case.cache.once("every set", lambda: every_set(problem.outcomes, problem.sign, stage))


def _full_information(case: Case) -> Result:
    """With no way to choose the clairvoyant's probes, it gets them all."""
    if objection := against_full_information(case):
        raise BrokenPromise(f"{objection}, and there are too many sets to try them all")
    everything = np.ones(case.problem.n, bool)
    stage = fastest_exact(case.problem.second_stages(everything))
    estimate = time_shares.scorer_for(case, stage.seconds).first_of([stage], everything)
    detail = "full information, since this problem has no faster way than trying every set"
    return Result(replace(estimate, method="bound"), detail=detail)


def _budget(case: Case) -> float:
    return min(case.budget, float(case.problem.outcomes.costs.sum()))


def _losses(case: Case, hindsight: Hindsight, charges: Charges, worlds: States) -> Floats:
    each = hindsight.seconds + cost.seconds(sampled_digit=case.problem.n)
    parts = np.array_split(worlds, 1 + worlds.size * len(hindsight.swings) // CELLS_AT_ONCE)
    losses = [charges.solved(hindsight.solve, part, each)[0] for part in parts]
    return np.concatenate(losses) - charges.price * _budget(case)


def patterns_of(case: Case, hindsight: Hindsight, charges: Charges) -> list[Pattern]:
    """The rare coincidences that move the clairvoyant's loss."""
    rng = stream(case.scorer.seed, "solver", "patterns")
    losses = partial(_losses, case, hindsight, charges)
    return find_patterns(case.problem.outcomes, losses, hindsight.seconds, rng)


def trained(case: Case, hindsight: Hindsight) -> Charges:
    return case.cache.once(("charges", hindsight.name, case.how), lambda: _trained(case, hindsight))


def _trained(case: Case, hindsight: Hindsight) -> Charges:
    outcomes, seconds = case.problem.outcomes, time_shares.seconds_for(case, CLIMBING_SHARE)
    solve = hindsight.rough or (hindsight.solve, hindsight.seconds)
    each = solve[1] + cost.seconds(sampled_digit=2 * outcomes.n)
    step = step_seconds(hindsight.swings)
    least = FEWEST_STEPS * (step + SMALLEST_BATCH * each) + fitting_seconds(outcomes.n)
    time_shares.require(
        case, least + (time_shares.FEWEST_TRIALS + 2 * FEWEST_PILOT_WORLDS) * hindsight.seconds
    )
    most = min(MOST_STEPS, FEWEST_STEPS + STEPS_PER_ITEM * outcomes.n)
    steps = cost.how_many(seconds, step + 2 * SMALLEST_BATCH * each, FEWEST_STEPS, most)
    largest = min(LARGEST_BATCH, int(case.memory / 20 / steps / outcomes.n))
    batch = cost.how_many(seconds / steps - step, each, SMALLEST_BATCH, max(1, largest))
    sample = case.scorer.worlds("penalties").sample(steps * batch)
    return climb(outcomes, case.rules, hindsight.swings, solve, sample, steps)


def _over_every_world(
    case: Case, hindsight: Hindsight, options: list[Charges]
) -> tuple[Charges, Estimate]:
    batches = list(case.problem.outcomes.worlds(np.arange(case.problem.n)))
    means = [
        math.fsum((_losses(case, hindsight, option, w) * mass).sum() for w, mass in batches)
        for option in options
    ]
    return options[int(np.argmax(means))], Estimate.exact(max(means))


def _over_a_sample(
    case: Case, hindsight: Hindsight, guide: Hindsight, options: list[Charges]
) -> tuple[Charges, Estimate]:
    """`guide` may be a faster way. It prepares the sample, which cannot bias the mean."""
    outcomes, scorer = case.problem.outcomes, case.scorer

    most = min(scorer.trials, MOST_PILOT_CELLS // outcomes.n)

    def fitting(way: Hindsight) -> int:
        each = way.seconds + cost.seconds(sampled_digit=outcomes.n, numpy_digit=5 * outcomes.n)
        seconds = time_shares.seconds_for(case, PILOT_SHARE)
        return max(FEWEST_PILOT_WORLDS, cost.how_many(seconds, each, 1, most))

    worlds, weights = scorer.worlds("pilot").sample(fitting(guide))
    few = slice(max(FEWEST_PILOT_WORLDS, fitting(hindsight) // 4))
    charges = max(
        options, key=lambda o: (_losses(case, hindsight, o, worlds[few]) * weights[few]).sum()
    )
    controls = outcome_terms(outcomes, worlds, weights, _losses(case, guide, charges, worlds))
    patterns = patterns_of(case, guide, charges)
    trials = time_shares.scorer_for(case, hindsight.seconds).trials
    items = np.arange(outcomes.n)
    batches = [
        (_losses(case, hindsight, charges, worlds) - controls[items, worlds].sum(axis=1), weights)
        for worlds, weights in scorer.worlds("bound").draw(trials, patterns)
    ]
    rest, weights = map(np.concatenate, zip(*batches, strict=True))
    return charges, replace(weighted_mean(rest, weights, least=-math.inf), trials=trials)


def bound_with(case: Case, fastest: Hindsight) -> Result:
    outcomes, evaluation = case.problem.outcomes, case.scorer.evaluation
    hindsight, seconds = fastest, time_shares.seconds_for(case, time_shares.SCORING_SHARE)
    if fastest.tighter and time_shares.FEWEST_TRIALS * fastest.tighter.seconds <= seconds:
        hindsight = fastest.tighter
    count, trials = product(outcomes.counts), time_shares.scorer_for(case, hindsight.seconds).trials
    if evaluation == "exact":
        each = hindsight.seconds + cost.seconds(sampled_digit=outcomes.n)
        time_shares.require(case, 2 * count * each)
    exactly = evaluation == "exact" or (evaluation == "auto" and count <= trials)
    # With a budget that buys nearly everything, full information is the better bound. Where that
    # may be none, a clairvoyant that is charged nothing takes its place.
    fine = outcomes.n * float(hindsight.swings.max()) * hindsight.probes_never_hurt
    options = [trained(case, hindsight), Charges(outcomes, 0.0, 0 * hindsight.swings, fine)]
    if case.price and options[0].price:  # The given price alone may keep the spend within budget.
        options.append(replace(options[0], price=0.0))
    if exactly:
        charges, loss = _over_every_world(case, hindsight, options)
    else:
        charges, loss = _over_a_sample(case, hindsight, fastest, options)
    charged = (
        "full information" if charges.fine else f"price {charges.given_price + charges.price:.3g}"
    )
    return as_a_bound(case, charges, loss, joined(hindsight.name, charged, "every world" * exactly))


def as_a_bound(case: Case, charges: Charges, loss: Estimate, detail: str) -> Result:
    """From the clairvoyant's mean loss to the problem's own terms."""
    outcomes, sign = case.problem.outcomes, case.problem.sign
    paid = charges.price * _budget(case) + float((np.abs(charges.penalties) * outcomes.probs).sum())
    slack = ROUNDING * (abs(loss.value) + paid + case.rules.fees.sum() + charges.fine * outcomes.n)
    ends = (
        max(case.problem.least_value, -sign * (end - slack))
        for end in (loss.low, loss.value, loss.high)
    )
    low, value, high = sorted(ends)
    return Result(Estimate(value, low, high, "bound", trials=loss.trials), detail=detail)


@register_solver(
    "sampled_bound", spending="bound", objection=needs_independence, _proves="sampled bound"
)
def sampled_bound(case: Case) -> Result:
    def compute() -> Result:
        hindsight = hindsight_for(case)
        return bound_with(case, hindsight) if hindsight else _full_information(case)

    return case.cache.once(("sampled bound", case.how), compute)
