"""Sets that grow by the best expected gain per cost, and the paper's policies around them.

A tie goes to the item that comes first in the file, and a gain of zero does not stop the growth.
With a price, a set grows only by probes that gain more than they are charged.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.engine.space import Work
from probegap.evaluate.estimate import Estimate, joined
from probegap.evaluate.gains import SAME_GAIN, Gains, best_per_cost, pays
from probegap.evaluate.greedy_gains import greedy_gains
from probegap.model.arrays import Floats, Mask, States
from probegap.problems import Problem
from probegap.problems.core.tested_stages import with_laws
from probegap.runtime import clock
from probegap.solvers import time_shares
from probegap.solvers.case import Case
from probegap.solvers.registry import register_solver
from probegap.solvers.result import Result
from probegap.solvers.sets.blind_orders import dgv
from probegap.solvers.sets.picking import best_of_sets

# Maps the gains, the set's reward and the items that may join, to the one that does.
Pick = Callable[[Floats, float, Mask], int]


@dataclass(frozen=True)
class GreedySet:
    probed: Mask
    detail: str
    approximate: bool
    reward: float  # Net of the price, as the gains measured it.
    single: tuple[int, float]  # The best item alone, and its net reward.


def _target(case: Case, for_paper: bool) -> Problem:
    """The paper's variant overstates a probe's gain, so it cannot say whether one pays."""
    problem, variant = case.problem, case.problem.abilities().greedy_variant
    if not variant or (case.price and not for_paper):
        return problem
    if _must_pick_a_loss(problem):
        # The variant may pick nothing, for 0. Raised values keep that from being the best.
        lowest = problem.values.min()
        raised = {at: (i.values - lowest, i.probs) for at, i in enumerate(problem.instance.items)}
        return (
            problem if problem.instance.scenarios else with_laws(problem, raised).variant(**variant)
        )
    return case.cache.once("greedy variant", lambda: problem.variant(**variant))


def _must_pick_a_loss(problem: Problem) -> bool:
    model = problem.abilities().scenarios
    picks_one = (model.independent if model else problem).abilities().picks_one
    return picks_one and problem.least_value < 0 and not problem.probed_only


def _gains_for(case: Case, target: Problem, depth: int) -> Gains:
    gains = greedy_gains(target, case.scorer.seed, depth, priced=case.price > 0, limit=case.seconds)
    case.require(Work(depth * gains.seconds), "use fewer items or a lower budget")
    return gains


def greedy_seconds(case: Case, depth: int) -> float:
    """The predicted time to grow the greedy set to this size."""
    return depth * _gains_for(case, _target(case, for_paper=False), depth).seconds


def grown(case: Case, target: Problem, pick: Pick) -> GreedySet:
    rules, chosen = case.rules, np.zeros(target.n, bool)
    if not rules.allowed(chosen[None]).any():
        return GreedySet(chosen, "", False, 0.0, (STOP, -math.inf))
    planned = time_shares.typical_probes(case)
    gains_of, single, reward = _gains_for(case, target, planned), (STOP, -math.inf), 0.0
    while (allowed := rules.allowed(chosen[None])[0]).any():
        clock.current().check()
        if chosen.sum() == planned:  # A price or a constraint was expected to end it sooner.
            planned = min(case.depth, 2 * planned)
            gains_of = _gains_for(case, target, planned)
        measured, gains = gains_of.of(chosen, allowed & target.worth_probing)
        reward = reward if measured is None else measured - rules.fees[chosen].sum()
        net, scale = gains - rules.fees, np.array([reward])
        if not chosen.any():
            item = best_per_cost(net[None], scale, np.ones(target.n), allowed[None])[0]
            single = item, reward + net[item]
        if not (paying := allowed & pays(gains[None], scale, rules.fees)[0]).any():
            break
        item = pick(gains, reward, paying)
        chosen[item], reward = True, reward + net[item]
    if case.price and (gains_of.trials or gains_of.approximation) and target is case.problem:
        # Rough gains can make probes seem to pay that do not.
        chosen = best_of_sets(case, [chosen, chosen & (rules.costs == 0) & (not rules.constraints)])
    return GreedySet(chosen, gains_of.note, bool(gains_of.approximation), reward, single)


def _greedy_set(case: Case, for_paper: bool) -> GreedySet:
    def pick(gains: Floats, reward: float, open_: Mask) -> int:
        return int(best_per_cost(gains[None], np.array([reward]), case.rules.costs, open_[None])[0])

    found = grown(case, _target(case, for_paper), pick)
    item, alone = found.single
    # With unequal costs, the paper's guarantee needs the better of this set and one item alone.
    if case.problem.abilities().greedy_variant and alone > found.reward + SAME_GAIN * abs(
        found.reward
    ):
        detail = joined("the best single item", found.detail)
        return replace(found, probed=np.arange(case.problem.n) == item, detail=detail)
    return found


def greedy_set(case: Case, for_paper: bool = False) -> GreedySet:
    key = ("greedy", case.rules.terms, case.seconds, for_paper and case.price > 0)
    return case.cache.once(key, lambda: _greedy_set(case, for_paper))


@register_solver("greedy")
def greedy(case: Case) -> Result:
    found = greedy_set(case)
    return replace(case.probe(found.probed, found.detail), approximate_choice=found.approximate)


def _needs_paper_greedy(problem: Problem) -> str:
    has_one = problem.abilities().greedy_variant is not None
    if _must_pick_a_loss(problem) or problem.instance.tests or problem.instance.has_signals:
        return "the paper's greedy knows no negative values, tests or signals; use greedy"
    return "" if has_one else "the paper has no greedy for this problem; use greedy"


@register_solver("greedy_paper", objection=_needs_paper_greedy)
def greedy_paper(case: Case) -> Result:
    """Commit in advance to the probed items alone, or to the solution that needs no probe."""
    problem, found = case.problem, greedy_set(case, for_paper=True)

    def result(
        probed: Mask, estimate: Estimate, choice: str, decide: Callable[[Problem, States], Any]
    ) -> Result:
        whole = case.set_result(probed, estimate, joined(found.detail, choice), decide)
        return replace(whole, approximate_choice=found.approximate)

    own = replace(case.scorer, problem=problem.variant(selection="probed")).set(found.probed)
    if not problem.probed_only:
        blind = dgv(case) if problem.interleaved else case.probe([])
        if blind.estimate.value > case.net(own, case.rules.costs[found.probed].sum()).value:
            decide = blind.plans[0].decide or Problem.solution
            unprobed = problem.outcomes.unprobed()[0]
            choice = "the unprobed solution is the better one"
            nothing = np.zeros(problem.n, bool)
            return result(nothing, blind.estimate, choice, lambda *_: decide(problem, unprobed))
    return result(
        found.probed,
        own,
        "the solution uses probed items only",
        lambda observed, state: observed.variant(selection="probed").solution(state),
    )
