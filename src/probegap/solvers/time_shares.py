"""How the solvers for large instances share out their time.

Every number of worlds or steps follows from the cost model and the time limit. None depends on the
clock, so the same seed gives the same row. The shares are of one core, and leave half of the limit
unused, because the predictions are rough.
"""

import math
from dataclasses import replace

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.engine.space import Work
from probegap.evaluate.gains import best_that_pays, state_gains
from probegap.evaluate.scorer import LARGEST_SETUP_SECONDS, Scorer
from probegap.model.arrays import Mask
from probegap.runtime import cost
from probegap.solvers.case import Case

# Beyond this limit, effort grows only with its square root, since more buys less and less.
FULLY_USED_SECONDS, LONGEST_SECONDS = 60.0, 86_400.0
SCORING_SHARE, PILOT_SHARE, PILOT_WORLDS = 0.12, 0.03, 8
# An exact second stage is worth a wider interval only down to this many worlds.
EXACT_STAGE_TRIALS, FEWEST_TRIALS = 2_000, 100


def seconds_for(case: Case, share: float) -> float:
    limit = min(case.seconds, LONGEST_SECONDS)
    return share * min(limit, math.sqrt(limit * FULLY_USED_SECONDS))


def require(case: Case, seconds: float) -> None:
    """Skip the row if even the least effort would take this long, and that is too long."""
    case.require(Work(1.5 * seconds), "use fewer items or a lower budget")


def scoring_stage(case: Case, probed: Mask, states: float = math.inf) -> int:
    """The position of the best second stage that can score a policy with so many end states."""
    stages, seconds = case.problem.second_stages(probed), seconds_for(case, SCORING_SHARE)
    for position, stage in enumerate(stages):
        trials = min(states, FEWEST_TRIALS if stage.approximation else EXACT_STAGE_TRIALS)
        quick = stage.setup_seconds + trials * stage.seconds <= seconds
        if quick and stage.setup_seconds <= LARGEST_SETUP_SECONDS:
            return position
    return min(range(len(stages)), key=lambda at: stages[at].setup_seconds + stages[at].seconds)


def scorer_for(case: Case, seconds_each: float) -> Scorer:
    """The case's scorer, with fewer trials if those asked for would not fit."""
    each = seconds_each + cost.seconds(sampled_digit=case.problem.n)
    fitting = cost.how_many(
        seconds_for(case, SCORING_SHARE), each, FEWEST_TRIALS, case.scorer.trials
    )
    return replace(case.scorer, trials=fitting)


def typical_probes(case: Case) -> int:
    """How many probes to plan for, with room to spare.

    A price or a constraint can end the probing long before the budget does. So we then watch the
    policy that looks one probe ahead, in a few worlds.
    """
    if not case.rules.extras or case.problem.abilities().scenarios:
        return case.depth
    return case.cache.once(("typical", case.rules.terms, case.seconds), lambda: _piloted(case))


def _piloted(case: Case) -> int:
    outcomes, rules, seconds = case.problem.outcomes, case.rules, seconds_for(case, PILOT_SHARE)
    gains = state_gains(case.problem, seconds / PILOT_WORLDS / max(1, case.depth))
    worlds = case.scorer.worlds("typical").sample(PILOT_WORLDS)[0]
    probed, going = np.zeros(worlds.shape, bool), np.arange(len(worlds))
    while len(going):
        if (probed.sum() + len(going)) * gains.seconds > seconds:
            return case.depth
        allowed = rules.allowed(probed[going])
        found = gains.of(np.where(probed, worlds, outcomes.unprobed())[going], allowed)
        items = best_that_pays(found, np.zeros(len(going)), rules, allowed)
        going, items = going[items != STOP], items[items != STOP]
        probed[going, items] = True
    return min(case.depth, math.ceil(2 * probed.sum(axis=1).mean()) + 2)
