"""What one more probe would gain: how a greedy measures it, and how it picks the best."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine import cost
from probegap.engine.outcomes import STOP
from probegap.engine.space import Work
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.errors import Skipped
from probegap.problems import Problem
from probegap.problems.second_stage import SecondStage
from probegap.solvers import on_scenarios
from probegap.solvers.case import Case
from probegap.solvers.set_gains import EVERY_WORLD, gains_note, set_gains

CHOOSING_SECONDS = 8.0
CHOOSING_TRIALS = (2_000, 500, 125, 32)
# Gains this close, relative to the objective, are equal but for rounding error.
SAME_GAIN = 1e-13
BEST_STAGE, QUICKEST_STAGE = 0, -1


@dataclass(frozen=True)
class Gains:
    # Maps a set and its candidates to the set's reward, if known, and each candidate's gain.
    of: Callable[[Mask, Mask], tuple[float | None, Floats]]
    trials: int = EVERY_WORLD
    approximation: str = ""
    seconds: float = 0.0  # Predicted, for a whole greedy run.

    @property
    def note(self) -> str:
        return gains_note(self.trials, self.approximation)


def best_per_cost(gains: Floats, scale: Floats, costs: Floats, allowed: Mask) -> Ints:
    """For each row, the first allowed item with the highest gain per cost. Free ones come first."""
    noise = SAME_GAIN * (np.abs(scale)[:, None] + np.abs(gains))
    free = allowed & (costs == 0)
    allowed = np.where(free.any(axis=1, keepdims=True), free, allowed)
    per = np.where(costs > 0, costs, 1.0)
    bar = np.where(allowed, (gains - noise) / per, -np.inf).max(axis=1, keepdims=True)
    best = (allowed & ((gains + noise) / per >= bar)).argmax(axis=1)
    return np.where(allowed.any(axis=1), best, STOP)


def gains_for(case: Case, target: Problem) -> Gains:
    """The most accurate way to compare sets of `target` that a whole greedy run can afford."""
    if make_formula := target.abilities().set_formula:
        formula = make_formula()
        return Gains(lambda chosen, _: (formula.reward(chosen), formula.gains(chosen)))
    depth, scorer = target.outcomes.most_probes(case.budget), Scorer(target, case.scorer.seed)
    if not depth:
        return Gains(lambda chosen, _: (0.0, np.zeros(target.n)))
    if model := target.abilities().scenarios:
        joint, each = on_scenarios.stage_for_gains(model, depth, CHOOSING_SECONDS / depth)
        case.require(Work(depth * each), "use fewer items or a lower budget")
        return Gains(
            on_scenarios.set_gains(model, joint), EVERY_WORLD, joint.approximation, depth * each
        )
    way, trials, approximation, seconds = _affordable_way(scorer, depth)
    to_beat = seconds if trials == EVERY_WORLD and not approximation else math.inf
    tallying = _tallying_seconds(scorer, depth)
    if by_tallies := tallying < min(to_beat, CHOOSING_SECONDS):
        way, trials, approximation, seconds = BEST_STAGE, EVERY_WORLD, "", tallying
    if seconds > CHOOSING_SECONDS and target.abilities().probe_gains:
        return _incremental_gains(case, target, depth)
    case.require(Work(seconds), "use fewer items or a lower budget")
    worlds = list(scorer.worlds("choose").draw(trials))

    def score(stage: SecondStage, chosen: Mask) -> float:
        if by_tallies:
            return target.sign * scorer.tallied(stage, chosen)
        if trials == EVERY_WORLD:
            return target.sign * scorer.enumerated(stage, chosen)
        total = sum((scorer.in_worlds(stage, chosen, states) * w).sum() for states, w in worlds)
        return float(target.sign * total / sum(weights.sum() for _, weights in worlds))

    def reward(chosen: Mask) -> float:
        stages = target.second_stages(chosen)
        try:
            return score(stages[way], chosen)
        except Skipped:
            return score(stages[QUICKEST_STAGE], chosen)

    def gains(chosen: Mask, candidates: Mask) -> tuple[float, Floats]:
        base, found = reward(chosen), np.zeros(target.n)
        for group in target.groups:  # Identical items gain the same.
            if len(waiting := group[(candidates & target.worth_probing)[group]]):
                found[waiting] = reward(chosen | (np.arange(target.n) == waiting[0])) - base
        return base, found

    return Gains(gains, trials, approximation, seconds)


def _incremental_gains(case: Case, target: Problem, depth: int) -> Gains:
    """From the problem's own `probe_gains`, which do not solve each candidate afresh."""
    way = set_gains(target, case.scorer.seed, depth, CHOOSING_SECONDS / depth)
    case.require(Work(depth * way.seconds), "use fewer items or a lower budget")

    def gains(chosen: Mask, candidates: Mask) -> tuple[None, Floats]:
        return None, way.of(chosen, candidates & target.worth_probing)

    return Gains(gains, way.trials, way.approximation, depth * way.seconds)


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


def _affordable_way(scorer: Scorer, depth: int) -> tuple[int, int, str, float]:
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
    affordable = [option for option in options if seconds(*option) <= CHOOSING_SECONDS]
    way, trials = affordable[0] if affordable else min(options, key=lambda option: seconds(*option))
    return way, trials, typical[-1][0][way].approximation, seconds(way, trials)
