"""The value of an adaptive policy: from its whole decision tree, or from sampled worlds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from probegap.engine.outcomes import STOP, Chooser, Outcomes, once_each, product
from probegap.evaluate.estimate import Estimate
from probegap.evaluate.scorer import LARGEST_SETUP_SECONDS, REMEDIES, Playout, Scorer, values_in
from probegap.model.arrays import Floats, States
from probegap.model.errors import Skipped
from probegap.problems import Problem
from probegap.problems.core.second_stage import ONE_STATE_SECONDS, SecondStage
from probegap.runtime import clock, cost
from probegap.runtime.kernels import in_pieces

MOST_TREE_CELLS = 5e7  # Leaves times items.


@dataclass(frozen=True)
class Leaves:
    """The states in which a policy stops, and their chances."""

    states: States
    chances: Floats


def final_states(outcomes: Outcomes, choose: Chooser, worlds: States) -> States:
    """Where the policy stops in each world."""
    states, going = np.repeat(outcomes.unprobed(), len(worlds), 0), np.arange(len(worlds))
    while len(going):
        items = once_each(choose, states[going])
        going, items = going[items != STOP], items[items != STOP]
        states[going, items] = worlds[going, items]
    return states


def _playout(outcomes: Outcomes, choose: Chooser, stage: SecondStage) -> Playout:
    def playout(worlds: States) -> tuple[Floats, Floats]:
        states = final_states(outcomes, choose, worlds)
        return values_in(stage, states, worlds), outcomes.spent(states)

    return playout


def of_known_depth(
    scorer: Scorer, choose: Chooser, stage: SecondStage, depth: int, step: float, typical: int
) -> tuple[Estimate, float]:
    """The value and spend of a policy that makes `typical` probes, and at most `depth`.

    Each move takes `step` seconds, so all the work is predicted before any is done.
    """
    outcomes = scorer.problem.outcomes
    widths = [product(np.sort(outcomes.counts)[::-1][:level]) for level in range(depth + 1)]

    def seconds(widest: float) -> float:
        levels = [min(w, widest) for w in widths[: None if widest == math.inf else typical + 1]]
        playing = scorer.playing_seconds(widest) if stage.only_estimates else 0.0
        return sum(levels[:-1]) * step + levels[-1] * stage.seconds + playing

    playout, trials = _playout(outcomes, choose, stage), scorer.trials
    one_state = widths[-1] == 1 and not stage.only_estimates
    exactly = one_state or scorer.prefers_exact(seconds(math.inf), seconds(trials))
    scorer.require(seconds(math.inf if exactly else trials), REMEDIES[exactly])
    if not exactly:
        return scorer.sampled(playout, seconds(trials) / trials, stage.approximation)
    if stage.only_estimates:
        return scorer.in_every_world(playout, stage.approximation)
    value, spend = outcomes.play(choose, lambda rows: in_pieces(stage.values, rows, stage.seconds))
    return Estimate.exact(scorer.net(value, spend), stage.approximation), spend


def leaves_of(outcomes: Outcomes, choose: Chooser, most: float) -> Leaves | None:
    """The decision tree, a level at a time. None as soon as it has more leaves than `most`."""
    states, chances = outcomes.unprobed(), np.ones(1)
    ends: list[tuple[States, Floats]] = []
    while len(states):
        clock.current().check()
        items = choose(states)
        most -= (items == STOP).sum()
        if outcomes.counts[items[items != STOP]].sum() > most:
            return None
        stopped, stopping, states, chances, _ = outcomes.branched(states, chances, items)
        ends.append((stopped, stopping))
    return Leaves(*map(np.concatenate, zip(*ends, strict=True)))


def stages_after_any(problem: Problem, probes: int) -> list[SecondStage]:
    """The second stages for a policy, which may end with any set of so many probes."""
    stages = problem.second_stages(np.zeros(problem.n, bool))
    if not (interleaving := problem.abilities().interleaving):
        return stages
    shared = interleaving.placing_seconds(probes)
    return [
        replace(s, setup_seconds=max(s.setup_seconds, shared)) if s.setup_seconds else s
        for s in stages
    ]


def move_seconds(problem: Problem) -> float:
    """For asking a cheap rule for one move, and checking it."""
    return cost.seconds(python_call=1, numpy_digit=problem.n)


def _most_leaves(scorer: Scorer, each: float) -> float:
    """A tree is small if it is quick to go through, or not much larger than the sample."""
    most = {
        "auto": max(scorer.cheap_seconds / each, 1.5 * scorer.trials),
        "exact": scorer.seconds / each,
        "monte_carlo": 1,
    }[scorer.evaluation]
    return max(1, min(most, MOST_TREE_CELLS / scorer.problem.n))


def of_any_depth(scorer: Scorer, choose: Chooser, depth: int) -> tuple[Estimate, float]:
    """The same for a policy of which we know nothing: only its moves show how large its tree is.

    `depth` is a guess at its number of probes.
    """
    problem, outcomes = scorer.problem, scorer.problem.outcomes
    if model := problem.abilities().scenarios:
        groups = list(model.listing.leaves(choose))
        spend = math.fsum(map(model.listing.spend, groups))
        return scorer.over_groups(model, groups).shifted(scorer.net(0.0, spend)), spend
    stages = stages_after_any(problem, depth)
    step = move_seconds(problem)
    leaves = leaves_of(
        outcomes, choose, _most_leaves(scorer, 2 * step + min(s.seconds for s in stages))
    )
    if leaves is None and scorer.evaluation == "exact":
        raise Skipped(f"its decision tree is too large to go through; {REMEDIES[True]}")

    def seconds_if(stage: SecondStage, exactly: bool) -> float:
        states = len(leaves.states) if leaves else math.inf
        worlds = product(outcomes.counts) if exactly else scorer.trials
        if stage.setup_seconds > LARGEST_SETUP_SECONDS:
            return math.inf
        if stage.played is None:
            return stage.setup_seconds + min(states, worlds) * stage.seconds
        solved = min(states, worlds) if stage.only_estimates else worlds
        return stage.setup_seconds + solved * stage.seconds + scorer.playing_seconds(worlds)

    def is_exact(stage: SecondStage) -> bool:
        """A stage that must be played needs every world, and not just every leaf."""
        if leaves is None or stage.played is None:
            return leaves is not None
        return scorer.prefers_exact(seconds_if(stage, True), seconds_if(stage, False))

    def seconds(stage: SecondStage) -> float:
        return seconds_if(stage, is_exact(stage))

    def scored(stage: SecondStage) -> tuple[Estimate, float]:
        playout = _playout(outcomes, choose, stage)
        if leaves is None or not is_exact(stage):
            each = seconds(stage) / scorer.trials + depth * step
            return scorer.sampled(playout, each, stage.approximation)
        if stage.played:
            return scorer.in_every_world(playout, stage.approximation)
        value = math.fsum(in_pieces(stage.values, leaves.states, stage.seconds) * leaves.chances)
        spend = math.fsum(outcomes.spent(leaves.states) * leaves.chances)
        return Estimate.exact(scorer.net(value, spend), stage.approximation), spend

    one_state = leaves is not None and len(leaves.states) == 1
    patience = min(scorer.seconds, max(scorer.patience, ONE_STATE_SECONDS * one_state))
    failure = Skipped()
    for stage in [s for s in stages if seconds(s) <= patience] or [min(stages, key=seconds)]:
        scorer.require(seconds(stage), REMEDIES[is_exact(stage)])
        try:
            return scored(stage)
        except Skipped as unproven:
            failure = unproven
    raise failure
