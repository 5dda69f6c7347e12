"""Greedy choices by expected gain per cost. Ties go to file order; zero gain does not stop them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from probegap.engine import clock
from probegap.engine.kernels import in_pieces
from probegap.engine.outcomes import CELLS_AT_ONCE, STOP, ceiling
from probegap.engine.space import Work
from probegap.evaluate.estimate import joined
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import Skipped
from probegap.problems import Problem
from probegap.problems.base import Payoff
from probegap.problems.knapsack_sizes import KnapsackSizes
from probegap.solvers.base import Plan, Result, register_solver
from probegap.solvers.case import Case

CHOOSING_SECONDS = 8.0
CHOOSING_TRIALS = (2_000, 500, 125, 32)
# Gains this close, relative to the objective, are equal but for rounding error.
SAME_GAIN = 1e-13

# Maps a set and its candidates to the set's reward and each candidate's gain.
Gains = Callable[[Mask, Mask], tuple[float, Floats]]


def best_per_cost(gains: Floats, scale: Floats, costs: Floats, allowed: Mask) -> Ints:
    """For each row, the first allowed item with the highest gain per cost. Free ones come first."""
    noise = SAME_GAIN * (np.abs(scale)[:, None] + np.abs(gains))
    free = allowed & (costs == 0)
    allowed = np.where(free.any(axis=1, keepdims=True), free, allowed)
    per = np.where(costs > 0, costs, 1.0)
    bar = np.where(allowed, (gains - noise) / per, -np.inf).max(axis=1, keepdims=True)
    best = (allowed & ((gains + noise) / per >= bar)).argmax(axis=1)
    return np.where(allowed.any(axis=1), best, STOP)


def _gains_of(case: Case, target: Problem) -> tuple[Gains, str]:
    """The most accurate way to compare sets that the whole greedy run can afford."""
    if form := target.closed_form():
        return lambda chosen, _: (form.reward(chosen), form.gains(chosen)), ""
    outcomes, scorer = target.outcomes, Scorer(target, case.scorer.seed)
    depth = outcomes.most_probes(case.budget)
    widest = np.argsort(-outcomes.counts, kind="stable")
    # A few sizes of set stand for all, since predicting each would itself take long.
    sizes = np.unique(np.linspace(1, depth, 6 if depth else 0).astype(int))
    typical = [target.payoffs(np.isin(np.arange(target.n), widest[:size])) for size in sizes]
    if not typical:
        return lambda chosen, _: (0.0, np.zeros(target.n)), ""

    tried = min(target.n - (depth - 1) / 2, sum(target.worth_probing[g[0]] for g in target.groups))

    def seconds(way: int, trials: int) -> float:
        payoffs = [ways[min(way, len(ways) - 1)] for ways in typical]
        each = [
            scorer.sampled_seconds(p, trials) if trials else scorer.exact_seconds(p)
            for p in payoffs
        ]
        return (float(np.mean(each)) + 1e-4) * depth * (1 + tried)

    ways = [(0, 0), (0, CHOOSING_TRIALS[0]), (0, CHOOSING_TRIALS[1]), (-1, 0)]
    ways += [(-1, trials) for trials in CHOOSING_TRIALS]
    affordable = [way for way in ways if seconds(*way) <= CHOOSING_SECONDS]
    way, trials = affordable[0] if affordable else min(ways, key=lambda way: seconds(*way))
    case.require(Work(seconds(way, trials)), "use fewer items or a lower budget")
    worlds = list(scorer.worlds("choose").draw(trials))

    def reward(chosen: Mask) -> float:
        payoffs = target.payoffs(chosen)
        try:
            return score(payoffs[way])
        except Skipped:
            return score(payoffs[-1])

    def score(payoff: Payoff) -> float:
        if not trials:
            return target.sign * scorer.enumerated(payoff)
        total = sum((scorer.in_worlds(payoff, states) * w).sum() for states, w in worlds)
        return float(target.sign * total / sum(weights.sum() for _, weights in worlds))

    def gains(chosen: Mask, candidates: Mask) -> tuple[float, Floats]:
        base, found = reward(chosen), np.zeros(target.n)
        for group in target.groups:  # Identical items gain the same.
            if len(waiting := group[(candidates & target.worth_probing)[group]]):
                found[waiting] = reward(chosen | (np.arange(target.n) == waiting[0])) - base
        return base, found

    approximation = typical[-1][way].approximation
    return gains, joined(
        f"gains estimated on {trials:,} worlds" if trials else "",
        f"gains from an approximation: {approximation}" if approximation else "",
    )


def greedy_set(case: Case) -> tuple[Mask, str]:
    paper_target = case.problem.greedy_target()
    gains_of, detail = _gains_of(case, paper_target or case.problem)
    costs, chosen = case.problem.outcomes.costs, np.zeros(case.problem.n, bool)
    single, single_reward, reward = STOP, -math.inf, 0.0
    while (allowed := ~chosen & (costs[chosen].sum() + costs <= ceiling(case.budget))).any():
        clock.current().check()
        reward, gains = gains_of(chosen, allowed)
        row = (gains[None, :], np.array([reward]))
        if not chosen.any():
            single = best_per_cost(*row, np.ones(len(costs)), allowed[None, :])[0]
            single_reward = reward + gains[single]
        item = best_per_cost(*row, costs, allowed[None, :])[0]
        chosen[item], reward = True, reward + gains[item]
    if paper_target and single_reward > reward + SAME_GAIN * abs(reward):
        return np.arange(len(costs)) == single, joined("the best single item", detail)
    return chosen, detail


def _shared_greedy_set(case: Case) -> tuple[Mask, str]:
    return case.shared.once(("greedy", case.budget, case.seconds), lambda: greedy_set(case))


@register_solver("greedy")
def greedy(case: Case) -> Result:
    probed, detail = _shared_greedy_set(case)
    return case.probe(np.flatnonzero(probed), detail)


def _needs_paper_greedy(problem: Problem) -> str:
    return "" if problem.greedy_target() else "the paper has no greedy for this problem; use greedy"


@register_solver("greedy_paper", objection=_needs_paper_greedy)
def greedy_paper(case: Case) -> Result:
    """Commit in advance to the probed items alone, or to the unprobed solution."""
    problem = case.problem
    probed, detail = _shared_greedy_set(case)
    own = replace(case.scorer, problem=problem.variant(selection="probed")).set(probed)
    if problem.instance.keys["selection"] == "any":
        blind = dgv(case) if problem.interleaved else case.probe([])
        if blind.estimate.value > own.value:
            decide = blind.plans[0].decide
            unprobed = problem.outcomes.unprobed()[0]

            def ignore_probes(_: Problem, state: States) -> Any:
                return decide(problem, unprobed) if decide else problem.solution(unprobed)

            detail = joined(detail, "the unprobed solution is the better one")
            return case.set_result(probed, blind.estimate, detail, ignore_probes)
    return case.set_result(
        probed,
        own,
        joined(detail, "the solution uses probed items only"),
        lambda seen, state: seen.variant(selection="probed").solution(state),
    )


def _needs_placing(problem: Problem) -> str:
    return (
        ""
        if problem.interleaved
        else "dgv places unprobed items: use knapsack_sizes, selection=any"
    )


@register_solver("dgv", objection=_needs_placing)
def dgv(case: Case) -> Result:
    problem = case.problem
    assert isinstance(problem, KnapsackSizes)
    # The order is picked on worlds of its own, so that the luckier sample is not what wins.
    picker = Scorer(problem, case.scorer.seed + 1, seconds=case.seconds)
    order = max(
        problem.dgv_orders(), key=lambda o: picker.first_of([problem.placed_blind(o)]).value
    )
    estimate = case.scorer.first_of([problem.placed_blind(order)])
    return case.set_result(np.zeros(problem.n, bool), estimate, "", lambda *_: problem.named(order))


@register_solver("adaptive_greedy")
def adaptive_greedy(case: Case) -> Result:
    problem, outcomes = case.problem, case.problem.outcomes
    depth, moves = outcomes.most_probes(case.budget), int(outcomes.counts.sum()) + 1
    visits = min(float(outcomes.counts.max()) ** min(depth, 40), case.scorer.trials * depth) + 1
    inner = problem.inner_within(CHOOSING_SECONDS / (moves * visits))[0]
    items, seen = np.nonzero(outcomes.probs)
    firsts = np.append(0, np.cumsum(outcomes.counts)[:-1])

    def choose_some(states: States) -> Ints:
        unprobed = states == outcomes.counts
        allowed = unprobed & (
            outcomes.spent(states)[:, None] + outcomes.costs <= ceiling(case.budget)
        )
        going = np.flatnonzero(allowed.any(axis=1))
        actions, states, allowed = np.full(len(states), STOP), states[going], allowed[going]
        if not len(going):
            return actions
        rows, move = np.nonzero(allowed[:, items])
        children = states[rows]
        children[np.arange(len(rows)), items[move]] = seen[move]
        now = in_pieces(inner.values, states, inner.seconds)
        changes = np.zeros((len(states), len(items)))
        changes[rows, move] = in_pieces(inner.values, children, inner.seconds) - now[rows]
        gains = problem.sign * np.add.reduceat(
            changes * outcomes.probs[items, seen], firsts, axis=1
        )
        actions[going] = best_per_cost(gains, now, outcomes.costs, allowed)
        return actions

    def choose(states: States) -> Ints:
        step = max(1, CELLS_AT_ONCE // (moves * problem.n))
        return np.concatenate(
            [choose_some(states[a : a + step]) for a in range(0, len(states), step)]
        )

    case.require(Work(0.0, 8.0 * moves * problem.n))
    step_seconds = moves * (inner.seconds + 2e-9 * problem.n + 3e-8)
    estimate, spend = case.scorer.policy(choose, inner, depth, step_seconds)
    return Result(estimate, spend, plans=(Plan(lambda: choose),))
