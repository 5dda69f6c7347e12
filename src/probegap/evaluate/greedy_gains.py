"""The gains that a greedy set grows by. Where time allows, each candidate set is scored whole."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from probegap.evaluate.gains import EVERY_WORLD, Gains, set_gains
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Floats, Mask
from probegap.model.errors import Skipped
from probegap.problems import Problem
from probegap.problems.core.abilities import KnowsLosses
from probegap.problems.core.second_stage import SecondStage
from probegap.runtime import cost

CHOOSING_SECONDS, CHOOSING_SHARE = 8.0, 0.4  # The share is of a low time limit.
CHOOSING_TRIALS = (2_000, 500, 125, 32)
BEST_STAGE, QUICKEST_STAGE = 0, -1


def greedy_gains(
    problem: Problem, seed: int, depth: int, priced: bool = False, limit: float = math.inf
) -> Gains:
    """The most accurate gains of non-members that a run of `depth` steps can afford.

    Scoring whole sets on a sample ranks the items well enough, but the luckiest gain is then too
    high to say whether its probe pays. `set_gains` goes through that item's own outcomes.
    """
    abilities, steps = problem.abilities(), max(1, depth)
    if abilities.set_formula:  # A step needs no member's loss, which is most of the usual price.
        pairs = depth * problem.n * isinstance(abilities.set_formula(), KnowsLosses)
        digits = 2 * (problem.outcomes.probs.size + problem.n)
        each = cost.seconds(set_comparison=1, numpy_digit=digits, copied_digit=pairs)
        return replace(set_gains(problem, seed, depth, math.inf), seconds=each)
    if not depth:
        return Gains(lambda chosen, _: (0.0, np.zeros(problem.n)), 0.0)
    allowed = min(CHOOSING_SECONDS, CHOOSING_SHARE * limit)
    if not abilities.scenarios:
        whole = _by_scoring_sets(Scorer(problem, seed), depth, allowed)
        quick = steps * whole.seconds <= allowed
        if (quick or not abilities.probe_gains) and not (priced and whole.trials):
            return whole
    return set_gains(problem, seed, depth, allowed / steps)


def _by_scoring_sets(scorer: Scorer, depth: int, allowed: float) -> Gains:
    target = scorer.problem
    way, trials, approximation, seconds = _affordable_way(scorer, depth, allowed)
    to_beat = seconds if trials == EVERY_WORLD and not approximation else math.inf
    tallying = _tallying_seconds(scorer, depth)
    if by_tallies := tallying < min(to_beat, allowed):
        way, trials, approximation, seconds = BEST_STAGE, EVERY_WORLD, "", tallying
    drawn = cache(lambda: list(scorer.worlds("choose").draw(trials)))

    def score(stage: SecondStage, chosen: Mask) -> float:
        if by_tallies:
            return target.sign * scorer.tallied(stage, chosen)
        if trials == EVERY_WORLD:
            return target.sign * scorer.enumerated(stage, chosen)
        total = sum((scorer.in_worlds(stage, chosen, states) * w).sum() for states, w in drawn())
        return float(target.sign * total / sum(weights.sum() for _, weights in drawn()))

    def reward(chosen: Mask) -> float:
        stages = target.second_stages(chosen)
        try:
            return score(stages[way], chosen)
        except Skipped:
            return score(stages[QUICKEST_STAGE], chosen)

    def gains(chosen: Mask, wanted: Mask) -> tuple[float, Floats]:
        base, found = reward(chosen), np.zeros(target.n)
        for group in target.groups:  # Identical items gain the same.
            if len(waiting := group[wanted[group]]):
                found[waiting] = reward(chosen | (np.arange(target.n) == waiting[0])) - base
        return base, found

    return Gains(gains, seconds / depth, trials, approximation)


def _tallying_seconds(scorer: Scorer, depth: int) -> float:
    """A whole greedy run that counts identical items, if every set had the most tallies."""
    target = scorer.problem
    if len(target.groups) == target.n:
        return math.inf
    widest = np.zeros(target.n, bool)
    for group in target.groups:
        widest[group[:depth]] = True
    each = scorer.tallied_seconds(target.second_stages(widest)[BEST_STAGE], widest)
    return (each + cost.seconds(set_comparison=2)) * depth * (1 + len(target.groups))


def _affordable_way(scorer: Scorer, depth: int, allowed: float) -> tuple[int, int, str, float]:
    """Which second stage to use, on how many worlds, its name if it approximates, and the time."""
    target = scorer.problem
    widest = np.argsort(-target.outcomes.counts, kind="stable")
    # A few sizes of set stand for all, since predicting each would itself take long.
    sizes = np.unique(np.linspace(1, depth, 6).astype(int))
    sets = [np.isin(np.arange(target.n), widest[:size]) for size in sizes]
    typical = [(target.second_stages(chosen), chosen) for chosen in sets]
    tried = min(target.n - (depth - 1) / 2, sum(target.worth_probing[g[0]] for g in target.groups))

    def seconds(way: int, trials: int) -> float:
        each = [
            scorer.sampled_seconds(stages[way], chosen, trials)
            if trials
            else scorer.exact_seconds(stages[way], chosen)
            for stages, chosen in typical
        ]
        return (float(np.mean(each)) + cost.seconds(set_comparison=1)) * depth * (1 + tried)

    options = [(BEST_STAGE, trials) for trials in (EVERY_WORLD, *CHOOSING_TRIALS[:2])]
    options += [(QUICKEST_STAGE, trials) for trials in (EVERY_WORLD, *CHOOSING_TRIALS)]
    affordable = [option for option in options if seconds(*option) <= allowed]
    way, trials = affordable[0] if affordable else min(options, key=lambda option: seconds(*option))
    return way, trials, typical[-1][0][way].approximation, seconds(way, trials)
