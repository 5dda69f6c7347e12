"""Section 2 and Appendix C: the maximum and the two knapsacks."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from probegap.engine.outcomes import with_slack
from probegap.evaluate.estimate import ratio
from probegap.generators import generate
from probegap.model.arrays import Floats
from probegap.study.claims.ledger import Check, Trial, claim
from probegap.study.claims.trials import chained, random_trials, twin_trials

FRACTIONAL: dict[str, Any] = {"selection": "probed", "fractional": True}
profits = random_trials("knapsack", (4, 5, 6, 7), **FRACTIONAL)
sizes = random_trials("knapsack_sizes", (4, 5, 6, 7), **FRACTIONAL)
joint = random_trials("knapsack_sizes", (4, 5, 6))


def needles() -> Iterator[Trial]:
    for n in (2, 4, 8, 16, 64, 256, 1024):
        yield Trial(generate("probing_gain", n=n), float(n))


def every_set(trial: Trial) -> dict[frozenset[int], float]:
    found = trial.case.cache.layers.sets(math.inf)
    return {frozenset(found.members(i).tolist()): float(f) for i, f in enumerate(found.rewards)}


def best_affordable_sum(trial: Trial, amounts: Floats) -> float:
    """The most that a set within the budget can collect. Twins are counted, not listed."""
    totals = {0.0: 0.0}
    for cost, amount in zip(trial.problem.outcomes.costs, amounts, strict=True):
        for spent, total in list(totals.items()):
            if spent + cost <= with_slack(trial.budget):
                totals[spent + cost] = max(totals.get(spent + cost, 0.0), total + amount)
    return float(max(totals.values()))


def excess(trial: Trial, thresholds: Floats | float) -> Floats:
    """Each item's mean over its outcomes at or above a threshold."""
    values = trial.problem.values[:, :-1]
    return (
        values * (values >= np.reshape(thresholds, (-1, 1))) * trial.problem.outcomes.probs
    ).sum(axis=1)


def excess_profit(trial: Trial, profit: float) -> Floats:
    """Profit from outcomes at least twice as dense as a knapsack that holds `profit`."""
    return excess(
        trial, 2 * profit / trial.instance.keys["capacity"] * trial.problem.item_array("size")
    )


@claim(
    "probing-gain", "Probing all n items can gain (1 − 1/e) n times over probing none", 1, needles
)
def probing_gain(trial: Trial) -> Check:
    gain = trial.value("full_information") / trial.value("none")
    return Check((1 - 1 / math.e) * trial.problem.n / gain, details={"gain": gain})


@claim(
    "2.1",
    "With t = E[max], the excesses above 2t sum to at most 2t",
    2,
    chained(random_trials("max_element", (3, 6, 12, 30)), needles),
)
def excess_of_maximum(trial: Trial) -> Check:
    t = trial.value("full_information")
    total = float(excess(trial, 2 * t).sum())
    return Check(ratio(total, t), informative=total > 0)


@claim("2.2", "The excess profit of a set S is at most 5 f(S)", 5, profits)
def excess_of_a_set(trial: Trial) -> Check:
    ratios = {
        s: excess_profit(trial, f)[list(s)].sum() / f for s, f in every_set(trial).items() if f
    }
    worst = max(ratios, key=ratios.__getitem__)
    return Check(
        float(ratios[worst]),
        ratios[worst] > 0,
        {"set": trial.problem.named(np.array(sorted(worst)))},
    )


@claim(
    "2.3",
    "The excess profit of an affordable set is at most 5 X*",
    5,
    chained(profits, twin_trials("knapsack", 12, 30)),
)
def excess_within_budget(trial: Trial) -> Check:
    best = trial.value("best_set")
    total = best_affordable_sum(trial, excess_profit(trial, best))
    return Check(ratio(total, best), informative=total > 0)


def _adapt_against_best_set(trial: Trial, bound: int) -> Check:
    factor = ratio(trial.adapt, trial.value("best_set"))
    details = {"ratio": "adaptive_soft / best_set"}
    return Check(factor, trial.leaves_some and trial.problem.n > bound, details, factor=factor)


@claim("2.4", "Knapsack: ADAPT ≤ 12 X*", 12, chained(twin_trials("knapsack", 12), profits))
def knapsack_gap(trial: Trial) -> Check:
    return _adapt_against_best_set(trial, 12)


@claim("C.4", "Random sizes: ADAPT ≤ 26 T*", 26, chained(twin_trials("knapsack_sizes", 26), sizes))
def sizes_gap(trial: Trial) -> Check:
    return _adapt_against_best_set(trial, 26)


@claim(
    "2-submodular",
    "The fractional profit f is submodular: f(S+i+j) + f(S) ≤ f(S+i) + f(S+j)",
    1,
    profits,
)
def submodular(trial: Trial) -> Check:
    f, items = every_set(trial), set(range(trial.problem.n))
    return Check(
        max(
            ratio(f[s | {i, j}] + f[s], f[s | {i}] + f[s | {j}])
            for s in f
            for i, j in combinations(items - s, 2)
        )
    )


@claim("2-integral", "A set's fractional profit is at most twice its integral one", 2, profits)
def integrality(trial: Trial) -> Check:
    whole = every_set(trial.variant(fractional=False))
    worst = max(ratio(f, whole[s]) for s, f in every_set(trial).items())
    return Check(worst, informative=worst > 1)


def greedy_loss(trial: Trial) -> Check:
    """The loss is halved where costs are unequal, so that one bound serves both cases."""
    unit = len(set(trial.problem.outcomes.costs)) == 1
    loss = ratio(trial.value("best_set"), trial.value("greedy_paper"))
    details = {"ratio": "best_set / greedy_paper" + ("" if unit else " / 2")}
    return Check(
        loss if unit else loss / 2,
        trial.leaves_some and trial.problem.outcomes.most_probes(trial.budget) > 1,
        details,
    )


_GREEDY = "greedy gets 1 − 1/e of the best f with unit costs, and half of that otherwise"
claim("2-greedy", f"Knapsack: {_GREEDY}", math.e / (math.e - 1), profits)(greedy_loss)
claim("C-greedy", f"Random sizes: {_GREEDY}", math.e / (math.e - 1), sizes)(greedy_loss)


@claim(
    "C.1", "The better of probed-only and unprobed-only gets half of the joint optimum", 2, joint
)
def better_half(trial: Trial) -> Check:
    better = max(trial.variant(selection="probed").adapt, trial.value("none"))
    return Check(ratio(trial.adapt, better), informative=trial.adapt > better)


@claim("C-dgv", "Without probes, dgv gets a quarter of the best adaptive placing", 4, joint)
def placing_order(trial: Trial) -> Check:
    return Check(ratio(trial.value("none"), trial.value("dgv")), details={"ratio": "none / dgv"})


def _excess_of_sizes(trial: Trial, large: bool) -> Check:
    problem, best, room = trial.problem, trial.value("best_set"), trial.instance.keys["capacity"]
    worth, own = problem.item_array("profit")[:, None], problem.values[:, :-1]
    counted = (own <= room) & (
        (worth > 2 * best) if large else (worth <= 2 * best) & (2 * best * own <= room * worth)
    )
    total = best_affordable_sum(trial, (worth * counted * problem.outcomes.probs).sum(axis=1))
    return Check(ratio(total, best) if total else 0.0, informative=total > 0)


@claim(
    "C.2",
    "Dense items of profit up to 2 T* add at most 10 T* to an affordable set",
    10,
    chained(sizes, twin_trials("knapsack_sizes", 26)),
)
def small_profits(trial: Trial) -> Check:
    return _excess_of_sizes(trial, large=False)


@claim(
    "C.3",
    "Items of profit over 2 T* add at most 2 T* to an affordable set",
    2,
    chained(sizes, twin_trials("knapsack_sizes", 26)),
)
def large_profits(trial: Trial) -> Check:
    return _excess_of_sizes(trial, large=True)
