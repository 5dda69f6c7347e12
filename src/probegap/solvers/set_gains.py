"""What each item gains for a set, on average over the outcomes of the set's other members."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine import cost
from probegap.engine.outcomes import product
from probegap.evaluate.estimate import joined
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Floats, Mask
from probegap.problems import Problem
from probegap.problems.abilities import KnowsLosses
from probegap.solvers import effort, on_scenarios

# Accurate gains are preferred if they leave time for the middle number of worlds.
FEWEST_WORLDS, ENOUGH_WORLDS, MOST_WORLDS = 8, 200, 1_000
EVERY_WORLD = 0


@dataclass(frozen=True)
class SetGains:
    of: Callable[[Mask, Mask], Floats]  # Maps a set, and the items asked about, to their gains.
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


def set_gains(problem: Problem, seed: int, depth: int, seconds: float) -> SetGains:
    """The most accurate way that takes about this long, for sets of up to `depth` items."""
    outcomes = problem.outcomes
    if model := problem.abilities().scenarios:
        stage, each = on_scenarios.stage_for_gains(model, depth, seconds)
        listed = on_scenarios.set_gains(model, stage)
        return SetGains(lambda *asked: listed(*asked)[1], each, approximation=stage.approximation)
    if make_formula := problem.abilities().set_formula:
        formula = make_formula()
        if isinstance(formula, KnowsLosses):
            losses = formula.losses
            return SetGains(
                lambda chosen, _: np.where(chosen, losses(chosen), formula.gains(chosen)),
                cost.seconds(set_comparison=2, numpy_digit=2 * depth * problem.n),
            )

        def by_formula(chosen: Mask, wanted: Mask) -> Floats:
            gains, reward = np.array(formula.gains(chosen)), formula.reward(chosen)
            for member in np.flatnonzero(chosen & wanted):
                gains[member] = reward - formula.reward(chosen & (np.arange(problem.n) != member))
            return gains

        each = cost.seconds(set_comparison=2, numpy_digit=outcomes.probs.size + depth**2)
        return SetGains(by_formula, (depth + 1) * each)

    widest = product(np.sort(outcomes.counts)[::-1][: depth + 1])
    way = effort.gains_within(problem, seconds / min(widest, ENOUGH_WORLDS))
    each = way.seconds + cost.seconds(numpy_digit=problem.n)
    trials = effort.how_many(seconds, each, FEWEST_WORLDS, MOST_WORLDS)
    sample = Scorer(problem, seed).worlds("choose").sample(trials)

    def on_worlds(chosen: Mask, wanted: Mask) -> Floats:
        few = product(outcomes.counts[chosen]) <= trials
        gains = np.zeros(problem.n)
        for worlds, weights in outcomes.worlds(np.flatnonzero(chosen)) if few else [sample]:
            counted = weights > 1e-3 * weights.mean() * (not few)
            states = np.where(chosen, worlds[counted], outcomes.unprobed())
            gains += np.einsum("w,wi->i", weights[counted], way.of(states, wanted))
        return gains

    seconds = min(widest, trials) * each + cost.seconds(set_comparison=3)
    return SetGains(on_worlds, seconds, trials * (widest > trials), way.approximation)
