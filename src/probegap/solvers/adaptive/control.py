"""The optimal policy, played on a row's own worlds, as a control variate for that row."""

from dataclasses import replace
from functools import partial

from probegap.engine.outcomes import Chooser
from probegap.evaluate.controls import Control
from probegap.evaluate.policies import final_states
from probegap.evaluate.scorer import SAMPLING_SECONDS, values_in
from probegap.model.arrays import Floats, States
from probegap.model.errors import Skipped
from probegap.problems.core.second_stage import fastest_exact
from probegap.solvers.adaptive.optimal import adaptive_hard
from probegap.solvers.case import Case


def optimum_as_control(case: Case) -> Control:
    """It is used wherever it is quick to find, so a row is the same with or without its row."""
    return Control(case.rules.terms, partial(_luck, case))


def _optimum(case: Case) -> tuple[Chooser, float] | None:
    if case.problem.interleaved:
        return None
    seconds = min(SAMPLING_SECONDS, case.seconds / 4)
    try:
        best = adaptive_hard(replace(case, scorer=replace(case.scorer, seconds=seconds)))
    except Skipped:
        return None
    return best.plans[0].chooser(), best.estimate.value


def _luck(case: Case, worlds: States) -> Floats | None:
    if (optimum := _optimum(case)) is None:
        return None
    outcomes, stage = case.problem.outcomes, fastest_exact(case.problem.second_stages())
    states = final_states(outcomes, optimum[0], worlds)
    return case.scorer.net(values_in(stage, states, worlds), outcomes.spent(states)) - optimum[1]
