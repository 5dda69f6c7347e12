"""Baselines, the best set, and the best lottery over sets."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from probegap.engine.outcomes import TIE
from probegap.engine.soft_budget import soft_optimum
from probegap.engine.space import RewardAndSpend, SetValues
from probegap.evaluate.estimate import Estimate
from probegap.model.arrays import Floats, Mask
from probegap.model.rules import Terms
from probegap.solvers.case import Case
from probegap.solvers.registry import register_solver
from probegap.solvers.result import PurePolicy, Result
from probegap.solvers.sets.greedy import grown


@register_solver("none")
def none(case: Case) -> Result:
    return case.probe([])


@register_solver("full_information", spending="over")
def full_information(case: Case) -> Result:
    everything = case.under(Terms(case.budget)).probe(range(case.problem.instance.n))
    return replace(everything, relaxed=bool(case.rules.extras))


@register_solver("random")
def random_set(case: Case) -> Result:
    """Probes in a random order. With a price, it passes over those that do not pay."""
    order = case.rng("random").permutation(case.problem.n)
    if not case.price:
        return case.probe(case.rules.filled(order))
    found = grown(case, case.problem, lambda _, __, open_: order[open_[order].argmax()])
    return replace(case.probe(found.probed, found.detail), approximate_choice=found.approximate)


def _cheapest_best(scores: Floats, costs: Floats) -> int:
    best = scores.max()
    return int(np.where(scores >= best - TIE * abs(best), costs, np.inf).argmin())


def _mask(sets: SetValues, index: int, n: int) -> Mask:
    mask = np.zeros(n, bool)
    mask[sets.members(index)] = True
    return mask


@register_solver("best_set")
def best_set(case: Case) -> Result:
    space = case.space("sets", case.budget)

    def best() -> tuple[Mask, float]:
        sets = space.sets(case.budget)
        index = _cheapest_best(sets.rewards - case.price * sets.costs, sets.costs)
        return _mask(sets, index, case.problem.n), float(sets.rewards[index])

    probed, reward = case.cache.once((space.name, "best set", case.rules.terms), best)
    return case.set_result(probed.copy(), Estimate.exact(case.problem.sign * reward), space.name)


@register_solver("mixed_set", spending="soft")
def mixed_set(case: Case) -> Result:
    problem, space = case.problem, case.space("sets", math.inf)
    sets = space.sets(math.inf)

    def best_at(price: float, budget: float) -> int:
        scores = np.where(sets.costs <= budget, sets.rewards - price * sets.costs, -np.inf)
        return _cheapest_best(scores, sets.costs)

    def solve(price: float, budget: float) -> RewardAndSpend:
        best = best_at(price, budget)
        return RewardAndSpend(float(sets.rewards[best]), float(sets.costs[best]))

    draws = soft_optimum(solve, case.budget, case.price)
    masks = [_mask(sets, best_at(t.price, t.budget), problem.n) for t in draws]
    lottery = list(zip(draws, masks, strict=True))
    odds = " or ".join(f"{mask.sum()} probes with chance {t.chance:.4g}" for t, mask in lottery)
    return Result(
        Estimate.exact(problem.sign * sum(t.chance * t.point.reward for t in draws)),
        sum(t.chance * t.point.spend for t in draws),
        detail=f"{space.name}; {odds}",
        plans=tuple(PurePolicy(partial(case.set_chooser, mask), t.chance) for t, mask in lottery),
    )
