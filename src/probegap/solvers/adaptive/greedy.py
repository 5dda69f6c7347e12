"""The policy that looks one probe ahead: after each value, it takes the best gain per cost.

With a price, it stops once no probe gains more than it is charged. With tests it is known as the
knowledge gradient.
"""

from dataclasses import replace

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, STOP, Chooser, Outcomes
from probegap.engine.space import Work
from probegap.evaluate import on_scenarios, policies
from probegap.evaluate.estimate import Estimate
from probegap.evaluate.gains import best_that_pays, gains_note
from probegap.evaluate.greedy_gains import CHOOSING_SECONDS
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Ints, States
from probegap.model.errors import Skipped
from probegap.model.rules import Rules
from probegap.problems.core.joint import ScenarioModel
from probegap.problems.core.probe_gains import ProbeGains, by_solving_again
from probegap.problems.core.second_stage import SecondStage, within
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.case import Case
from probegap.solvers.registry import register_solver
from probegap.solvers.result import PurePolicy, Result

SHARE_IF_SLOW = 0.25  # Of the time limit.


def looking_ahead(
    outcomes: Outcomes, stage: SecondStage, gains: ProbeGains, rules: Rules
) -> Chooser:
    step = max(1, CELLS_AT_ONCE // _moves(outcomes))

    def choose(states: States) -> Ints:
        allowed, actions = rules.allowed(states != outcomes.counts), np.full(len(states), STOP)
        going = np.flatnonzero(allowed.any(axis=1))
        for rows in (going[start : start + step] for start in range(0, len(going), step)):
            now, found = stage.values(states[rows]), gains.of(states[rows], allowed[rows])
            actions[rows] = best_that_pays(found, now, rules, allowed[rows])
        return actions

    return choose


def move_seconds(outcomes: Outcomes, stage: SecondStage) -> float:
    """For one state, where the gains come from solving again."""
    return _moves(outcomes) * (stage.seconds + cost.seconds(copied_digit=outcomes.n, greedy_move=1))


def _moves(outcomes: Outcomes) -> int:
    """Every outcome of every item, and stopping."""
    return int(outcomes.counts.sum()) + 1


def _on_scenarios(case: Case, model: ScenarioModel) -> Result:
    listing, outcomes = model.listing, model.listing.outcomes
    levels = 1 + (depth := case.depth)
    stage, each = on_scenarios.stage_for_gains(model, depth, CHOOSING_SECONDS / levels)
    case.require(Work(levels * each), "use fewer items or a lower budget")

    def choose(states: States) -> Ints:
        allowed = case.rules.allowed(states != outcomes.counts)
        if not allowed.any():
            return np.full(len(states), STOP)
        groups = listing.groups_of(states)
        now, changes = on_scenarios.probe_gains(groups, listing.digits, allowed, stage)
        return best_that_pays(model.sign * changes, now, case.rules, allowed)

    value, spend = on_scenarios.played(model, choose, stage.values)
    return Result(
        case.net(Estimate.exact(value, stage.approximation), spend),
        spend,
        plans=(PurePolicy(lambda: choose),),
    )


@register_solver("adaptive_greedy")
def adaptive_greedy(case: Case) -> Result:
    problem, outcomes = case.problem, case.problem.outcomes
    if model := problem.abilities().scenarios:
        return _on_scenarios(case, model)
    depth, moves = time_shares.typical_probes(case), _moves(outcomes)
    visits = min(float(outcomes.counts.max()) ** min(depth, 40), case.scorer.trials * depth) + 1
    stage = within(problem.second_stages(), CHOOSING_SECONDS / (moves * visits))[0]
    case.require(Work(0.0, 8.0 * moves * problem.n))

    def played(gains: ProbeGains, seconds: float, scorer: Scorer) -> Result:
        choose = looking_ahead(outcomes, stage, gains, case.rules)
        estimate, spend = policies.of_known_depth(scorer, choose, stage, case.depth, seconds, depth)
        return Result(estimate, spend, plans=(PurePolicy(lambda: choose),))

    make_own, gains = (
        problem.abilities().probe_gains,
        by_solving_again(outcomes, problem.sign, stage),
    )
    seconds = move_seconds(outcomes, stage)
    if make_own and problem.instance.tests:
        gains = make_own()
        seconds = gains.seconds + stage.seconds
    try:
        return played(gains, seconds, case.scorer)
    except Skipped:
        if case.scorer.evaluation == "exact":
            raise
    # It is too slow as asked. So we take the problem's own gains, and as many trials as fit.
    if make_own and (own := make_own()).seconds + stage.seconds < seconds:
        choosing = cost.seconds(numpy_digit=2 * problem.n)
        gains, seconds = own, own.seconds + stage.seconds + choosing
    each = (depth + 1) * seconds
    trials = cost.how_many(
        SHARE_IF_SLOW * case.seconds, each, time_shares.FEWEST_TRIALS, case.scorer.trials
    )
    result = played(gains, seconds, replace(case.scorer, trials=trials))
    rough = gains.approximation * (gains.approximation != stage.approximation)
    return replace(result, detail=gains_note(0, rough), approximate_choice=bool(rough))
