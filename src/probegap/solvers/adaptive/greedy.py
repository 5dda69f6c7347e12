"""The policy that looks one probe ahead: after each value, it takes the best gain per cost.

With a price, it stops once no probe gains more than it is charged.
"""

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, STOP, Chooser
from probegap.engine.space import Work
from probegap.evaluate import on_scenarios, policies
from probegap.evaluate.estimate import Estimate
from probegap.evaluate.gains import best_that_pays
from probegap.evaluate.greedy_gains import CHOOSING_SECONDS
from probegap.model.arrays import Ints, States
from probegap.model.rules import Rules
from probegap.problems import Problem
from probegap.problems.core.joint import ScenarioModel
from probegap.problems.core.probe_gains import by_solving_again
from probegap.problems.core.second_stage import SecondStage, within
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.case import Case
from probegap.solvers.registry import register_solver
from probegap.solvers.result import PurePolicy, Result


def looking_ahead(problem: Problem, stage: SecondStage, rules: Rules) -> tuple[Chooser, float]:
    """The policy, on the gains of `stage`, and the time that it takes for each state."""
    outcomes, gains = problem.outcomes, by_solving_again(problem.outcomes, problem.sign, stage)
    step = max(1, CELLS_AT_ONCE // (_moves(problem) * problem.n))

    def choose(states: States) -> Ints:
        allowed, actions = rules.allowed(states != outcomes.counts), np.full(len(states), STOP)
        going = np.flatnonzero(allowed.any(axis=1))
        for rows in (going[start : start + step] for start in range(0, len(going), step)):
            now, found = stage.values(states[rows]), gains.of(states[rows], allowed[rows])
            actions[rows] = best_that_pays(found, now, rules, allowed[rows])
        return actions

    each = stage.seconds + cost.seconds(copied_digit=problem.n, greedy_move=1)
    return choose, _moves(problem) * each


def _moves(problem: Problem) -> int:
    """Every outcome of every item, and stopping."""
    return int(problem.outcomes.counts.sum()) + 1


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
    depth, moves = time_shares.typical_probes(case), _moves(problem)
    visits = min(float(outcomes.counts.max()) ** min(depth, 40), case.scorer.trials * depth) + 1
    stage = within(problem.second_stages(), CHOOSING_SECONDS / (moves * visits))[0]
    choose, seconds = looking_ahead(problem, stage, case.rules)
    case.require(Work(0.0, 8.0 * moves * problem.n))
    estimate, spend = policies.of_known_depth(
        case.scorer, choose, stage, case.depth, seconds, depth
    )
    return Result(estimate, spend, plans=(PurePolicy(lambda: choose),))
