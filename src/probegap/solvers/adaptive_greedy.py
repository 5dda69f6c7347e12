"""The policy that looks one probe ahead: after each value, it takes the best gain per cost."""

import numpy as np

from probegap.engine import cost
from probegap.engine.kernels import in_pieces
from probegap.engine.outcomes import CELLS_AT_ONCE, STOP, Outcomes, with_slack
from probegap.engine.space import Work
from probegap.evaluate.estimate import Estimate
from probegap.model.arrays import Ints, Mask, States
from probegap.problems import Problem
from probegap.problems.joint import ScenarioModel
from probegap.problems.second_stage import SecondStage, within
from probegap.solvers import on_scenarios
from probegap.solvers.case import Case
from probegap.solvers.gains import CHOOSING_SECONDS, best_per_cost
from probegap.solvers.registry import register_solver
from probegap.solvers.result import Plan, Result


def _allowed(outcomes: Outcomes, states: States, budget: float) -> Mask:
    affordable = outcomes.spent(states)[:, None] + outcomes.costs <= with_slack(budget)
    return (states == outcomes.counts) & affordable


class LookAhead:
    """Values every outcome of every affordable probe with `stage`, for many states at once."""

    def __init__(self, problem: Problem, stage: SecondStage, budget: float) -> None:
        self.problem, self.stage, self.budget = problem, stage, budget
        self._items, self._seen = np.nonzero(problem.outcomes.probs)
        self._firsts = np.append(0, np.cumsum(problem.outcomes.counts)[:-1])

    def seconds(self) -> float:
        """For each state."""
        each = self.stage.seconds + cost.seconds(copied_digit=self.problem.n, greedy_move=1)
        return _moves(self.problem) * each

    def choose(self, states: States) -> Ints:
        step = max(1, CELLS_AT_ONCE // (_moves(self.problem) * self.problem.n))
        batches = (states[start : start + step] for start in range(0, len(states), step))
        return np.concatenate([self._choose_batch(batch) for batch in batches])

    def _choose_batch(self, states: States) -> Ints:
        outcomes, stage, items, seen = self.problem.outcomes, self.stage, self._items, self._seen
        allowed = _allowed(outcomes, states, self.budget)
        going = np.flatnonzero(allowed.any(axis=1))
        actions, states, allowed = np.full(len(states), STOP), states[going], allowed[going]
        if not len(going):
            return actions
        rows, move = np.nonzero(allowed[:, items])
        children = states[rows]
        children[np.arange(len(rows)), items[move]] = seen[move]
        now = in_pieces(stage.values, states, stage.seconds)
        changes = np.zeros((len(states), len(items)))
        changes[rows, move] = in_pieces(stage.values, children, stage.seconds) - now[rows]
        gains = np.add.reduceat(changes * outcomes.probs[items, seen], self._firsts, axis=1)
        actions[going] = best_per_cost(self.problem.sign * gains, now, outcomes.costs, allowed)
        return actions


def _moves(problem: Problem) -> int:
    """Every outcome of every item, and stopping."""
    return int(problem.outcomes.counts.sum()) + 1


def _on_scenarios(case: Case, model: ScenarioModel) -> Result:
    listing, outcomes = model.listing, model.listing.outcomes
    levels = 1 + (depth := outcomes.most_probes(case.budget))
    stage, each = on_scenarios.stage_for_gains(model, depth, CHOOSING_SECONDS / levels)
    case.require(Work(levels * each), "use fewer items or a lower budget")

    def choose(states: States) -> Ints:
        allowed = _allowed(outcomes, states, case.budget)
        if not allowed.any():
            return np.full(len(states), STOP)
        groups = listing.groups_of(states)
        now, changes = on_scenarios.probe_gains(groups, listing.digits, allowed, stage)
        return best_per_cost(model.sign * changes, now, outcomes.costs, allowed)

    value, spend = on_scenarios.played(model, choose, stage.values)
    return Result(Estimate.exact(value, stage.approximation), spend, plans=(Plan(lambda: choose),))


@register_solver("adaptive_greedy")
def adaptive_greedy(case: Case) -> Result:
    problem, outcomes = case.problem, case.problem.outcomes
    if model := problem.abilities().scenarios:
        return _on_scenarios(case, model)
    depth, moves = outcomes.most_probes(case.budget), _moves(problem)
    visits = min(float(outcomes.counts.max()) ** min(depth, 40), case.scorer.trials * depth) + 1
    stage = within(problem.second_stages(), CHOOSING_SECONDS / (moves * visits))[0]
    ahead = LookAhead(problem, stage, case.budget)
    case.require(Work(0.0, 8.0 * moves * problem.n))
    estimate, spend = case.scorer.policy(ahead.choose, stage, depth, ahead.seconds())
    return Result(estimate, spend, plans=(Plan(lambda: ahead.choose),))
