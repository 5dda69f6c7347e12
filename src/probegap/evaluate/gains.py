"""What probing an item would gain: for a state, and for a set over its members' outcomes.

Every heuristic is steered by these. The gain of item i in state s is E[V(s + i)] − V(s), where V is
the reward for stopping. Its gain for a set is the mean of that over the other members' outcomes.
Gains may be sampled or approximate, since the choice that they lead to is scored afresh.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import STOP, product
from probegap.evaluate import on_scenarios
from probegap.evaluate.estimate import joined
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import Rules
from probegap.problems import Problem
from probegap.problems.core.abilities import KnowsLosses, SetFormula
from probegap.problems.core.probe_gains import ProbeGains, by_solving_again
from probegap.runtime import cost

# Accurate gains are preferred if they leave time for the middle number of worlds.
FEWEST_WORLDS, ENOUGH_WORLDS, MOST_WORLDS = 8, 200, 1_000
EVERY_WORLD = 0
# A sampled world that weighs less than this share of the mean is not worth solving.
NEGLIGIBLE_WEIGHT = 1e-3
# Gains this close, relative to the objective, are equal but for rounding error.
SAME_GAIN = 1e-13
MOVE_SECONDS = 0.02


@dataclass(frozen=True)
class Gains:
    """`of(chosen, wanted)` gives the set's reward, if known, and the wanted items' gains."""

    of: Callable[[Mask, Mask], tuple[float | None, Floats]]
    seconds: float  # Predicted, for each call.
    trials: int = EVERY_WORLD
    approximation: str = ""

    @property
    def note(self) -> str:
        return gains_note(self.trials, self.approximation)


def gains_note(trials: int, approximation: str) -> str:
    return joined(
        f"gains estimated on {trials:,} worlds" if trials else "",
        f"gains from an approximation: {approximation}" if approximation else "",
    )


def best_per_cost(gains: Floats, scale: Floats, costs: Floats, allowed: Mask) -> Ints:
    """For each row, the first allowed item with the highest gain per cost. Free ones come first."""
    noise = SAME_GAIN * (np.abs(scale)[:, None] + np.abs(gains))
    free = allowed & (costs == 0)
    allowed = np.where(free.any(axis=1, keepdims=True), free, allowed)
    per = np.where(costs > 0, costs, 1.0)
    bar = np.where(allowed, (gains - noise) / per, -np.inf).max(axis=1, keepdims=True)
    best = (allowed & ((gains + noise) / per >= bar)).argmax(axis=1)
    return np.where(allowed.any(axis=1), best, STOP)


def pays(gains: Floats, scale: Floats, fees: Floats) -> Mask:
    """For each row, whether each probe is charged nothing, or gains more than it is charged."""
    return np.asarray((fees == 0) | (gains - fees > SAME_GAIN * np.abs(scale)[:, None]))


def best_that_pays(gains: Floats, scale: Floats, rules: Rules, allowed: Mask) -> Ints:
    return best_per_cost(gains, scale, rules.costs, allowed & pays(gains, scale, rules.fees))


def state_gains(problem: Problem, seconds_each: float) -> ProbeGains:
    """The most accurate gains that take at most this long for a state, or else the fastest."""
    ways = [
        by_solving_again(problem.outcomes, problem.sign, stage)
        for stage in problem.second_stages(np.zeros(problem.n, bool))
        if stage.also_draws is None and not stage.setup_seconds
    ]
    if make_own := problem.abilities().probe_gains:
        own = make_own()
        exact = [way for way in ways if not way.approximation]
        ways = [*exact, own] if own.approximation else [own]
    quick = [way for way in ways if way.seconds <= seconds_each]
    return quick[0] if quick else min(ways, key=lambda way: way.seconds)


def gains_in_state(problem: Problem) -> Callable[[States, Mask], Floats]:
    """The gains of the wanted items, quickly enough for a rule that asks at each of its moves."""
    if not (model := problem.abilities().scenarios):
        return state_gains(problem, MOVE_SECONDS).of
    stage, listing = on_scenarios.stage_for_gains(model, 1, MOVE_SECONDS)[0], model.listing

    def gains(states: States, wanted: Mask) -> Floats:
        groups = listing.groups_of(states)
        return model.sign * on_scenarios.probe_gains(groups, listing.digits, wanted, stage)[1]

    return gains


def set_gains(problem: Problem, seed: int, depth: int, seconds: float) -> Gains:
    """The most accurate way that takes about this long a call, for sets of up to `depth` items."""
    if model := problem.abilities().scenarios:
        stage, each = on_scenarios.stage_for_gains(model, depth, seconds)
        return Gains(on_scenarios.set_gains(model, stage), each, approximation=stage.approximation)
    if make_formula := problem.abilities().set_formula:
        return _by_formula(problem, make_formula(), depth)
    return _on_worlds(problem, seed, depth, seconds)


def _by_formula(problem: Problem, formula: SetFormula, depth: int) -> Gains:
    def of(chosen: Mask, wanted: Mask) -> tuple[float | None, Floats]:
        gains, members = np.array(formula.gains(chosen)), np.flatnonzero(chosen & wanted)
        if len(members) and isinstance(formula, KnowsLosses):
            return None, np.where(chosen, formula.losses(chosen), gains)
        reward = formula.reward(chosen)
        for member in members:
            gains[member] = reward - formula.reward(chosen & (np.arange(problem.n) != member))
        return reward, gains

    if isinstance(formula, KnowsLosses):
        return Gains(of, cost.seconds(set_comparison=2, numpy_digit=2 * depth * problem.n))
    each = cost.seconds(set_comparison=2, numpy_digit=problem.outcomes.probs.size + depth**2)
    return Gains(of, (depth + 1) * each)


def _on_worlds(problem: Problem, seed: int, depth: int, seconds: float) -> Gains:
    outcomes = problem.outcomes
    widest = product(np.sort(outcomes.counts)[::-1][: depth + 1])
    way = state_gains(problem, seconds / min(widest, ENOUGH_WORLDS))
    each = way.seconds + cost.seconds(numpy_digit=problem.n)
    trials = cost.how_many(seconds, each, FEWEST_WORLDS, MOST_WORLDS)
    sample, weights = Scorer(problem, seed).worlds("choose").sample(trials)
    counted = weights > NEGLIGIBLE_WEIGHT * weights.mean()

    def of(chosen: Mask, wanted: Mask) -> tuple[None, Floats]:
        batches = [(sample[counted], weights[counted])]
        if product(outcomes.counts[chosen]) <= trials:
            batches = list(outcomes.worlds(np.flatnonzero(chosen)))
        gains = np.zeros(problem.n)
        for worlds, chances in batches:
            states = np.where(chosen, worlds, outcomes.unprobed())
            gains += np.einsum("w,wi->i", chances, way.of(states, wanted))
        return None, gains

    seconds = min(widest, trials) * each + cost.seconds(set_comparison=3)
    return Gains(of, seconds, trials * (widest > trials), way.approximation)
