"""`NAME_as_independent`: what a solver really gets if it takes correlated items for independent.

It plans on each item's own distribution, both its probes and its solution. We then play that plan
through the scenarios.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from probegap.engine.outcomes import STOP, Chooser
from probegap.engine.scenarios.groups import Groups
from probegap.engine.space import Work
from probegap.evaluate.estimate import Estimate, joined
from probegap.evaluate.on_scenarios import played
from probegap.model.arrays import Floats, Ints, States
from probegap.model.constraints import Hidden
from probegap.model.errors import Skipped
from probegap.problems import Problem
from probegap.problems.core.second_stage import ONE_STATE_SECONDS, within
from probegap.runtime import clock, cost
from probegap.solvers.cache import CaseCache
from probegap.solvers.case import Case
from probegap.solvers.ladder import AS_INDEPENDENT
from probegap.solvers.registry import Solver, Spending
from probegap.solvers.result import PurePolicy, Result


def _run(solver: Solver, case: Case) -> Result:
    problem = case.problem
    if not (model := problem.abilities().scenarios):
        return solver.run(case)
    assumed, listing = model.independent, model.listing
    if assumed.interleaved:
        raise Skipped("placing unprobed items relies on independence; use selection=probed")
    kept = np.flatnonzero([not item.signal for item in problem.instance.items])
    if len(kept) < problem.n and not all(isinstance(own, Hidden) for own in case.rules.constraints):
        raise Skipped("the independent model has no signals, which limits or after may need")
    cache = case.cache.once("as independent", lambda: CaseCache(assumed))
    scorer = replace(case.scorer, problem=assumed, precision=None)
    rules = assumed.rules_of_probing.under(case.rules.terms)
    result = solver.run(replace(case, cache=cache, scorer=scorer, rules=rules))
    drawn = np.isin(np.arange(problem.n), kept if result.probed is None else kept[result.probed])
    stage = within(assumed.second_stages(result.probed), ONE_STATE_SECONDS)[0]
    each = stage.seconds + cost.seconds(set_comparison=1)
    case.require(Work(len(listing.partition(drawn)) * each * len(result.plans)))

    def realised(plan: PurePolicy, leaves: Groups) -> Floats:
        by_row, decide = np.zeros(len(listing)), plan.decide or Problem.solution
        for at, state in enumerate(listing.states_of(leaves).take(kept, axis=1)):
            clock.current().check()
            solution, rows = decide(assumed, state), leaves.rows_of(at)
            by_row[rows] = [problem.realised(solution, row) for row in listing.table[rows]]
        return leaves.summed(by_row * listing.chances) / leaves.masses

    def among_items(choose: Chooser, states: States) -> Ints:
        items = choose(states.take(kept, axis=1))
        return np.where(items == STOP, STOP, kept[items])

    ends = [
        plan.chance
        * np.array(played(model, partial(among_items, plan.chooser()), partial(realised, plan)))
        for plan in result.plans
    ]
    value, spend = map(math.fsum, zip(*ends, strict=True))
    promise = f"promised {result.estimate.value:.6g}"
    spend = spend if result.probed is None else result.spend or 0.0
    estimate = case.net(Estimate.exact(value, stage.approximation), 0 if result.relaxed else spend)
    return replace(
        result,
        probed=None if result.probed is None else drawn,
        estimate=estimate,
        spend=spend,
        detail=joined(promise, result.detail),
        plans=(),
    )


def assuming_independence(solver: Solver) -> Solver:
    def objection(problem: Problem) -> str:
        if solver.spending == "bound":
            return "it is a bound, not a policy"
        model = problem.abilities().scenarios
        return solver.objection(model.independent if model else problem)

    # A budget that held on average need not hold under other chances.
    spending: Spending = "hard" if solver.spending == "hard" else "over"
    each_draw = partial(_run, replace(solver, randomised=False))
    if solver.randomised and solver.spending == "soft":  # No single draw need keep the budget.
        each_draw = partial(_run, replace(solver, randomised=False, spending="over"))
    return Solver(
        solver.name + AS_INDEPENDENT, each_draw, spending, objection, randomised=solver.randomised
    )
