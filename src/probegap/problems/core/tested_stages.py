"""The second stage after tests: the problem's own, on each item's posterior in place of its law.

Where the objective is a weighted sum, only the posterior means matter. Many states then share one
stand-in problem, whose outcomes are the means that occur among them. Any other objective gets a
problem of its own for each combination of readings.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE
from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.problems.core.probe_gains import ProbeGains
from probegap.problems.core.problem import Problem
from probegap.problems.core.second_stage import SecondStage
from probegap.runtime import clock, cost
from probegap.runtime.kernels import in_pieces

STAND_IN_SLOWDOWN = 2.0  # A stand-in has more outcomes than the problem itself.


def with_laws(plain: Problem, laws: dict[int, tuple[Floats, Floats]]) -> Problem:
    """The same problem, with other values and chances for these items."""
    items = list(plain.instance.items)
    for at, (values, probs) in laws.items():
        items[at] = replace(items[at], values=values, probs=probs, law=None)
    return plain.on_instance(replace(plain.instance, items=tuple(items)))


def _stand_in(plain: Problem, means: list[Floats]) -> tuple[Problem, list[Ints]]:
    """A problem whose outcomes are each item's distinct means, and the digit of every mean."""
    found = [np.unique(own, return_inverse=True) for own in means]
    laws = {at: (own, np.full(len(own), 1 / len(own))) for at, (own, _) in enumerate(found)}
    return with_laws(plain, laws), [digits for _, digits in found]


def _posterior_seconds(outcomes: TestedOutcomes) -> float:
    return cost.seconds(greedy_move=outcomes.item_count, state_digit=2 * outcomes.probs.size)


def _at_means(plain: Problem, outcomes: TestedOutcomes, at: int, stage: SecondStage) -> SecondStage:
    def equivalent(states: States) -> tuple[SecondStage, States]:
        problem, digits = _stand_in(plain, list(outcomes.means(states, plain.values).T))
        return problem.second_stages()[at], np.column_stack(digits).astype(np.int32)

    def values(states: States) -> Floats:
        if not len(states):
            return np.zeros(0)
        own, digits = equivalent(states)
        return own.values(digits)

    def solution(state: States) -> Any:
        own, digits = equivalent(state[None, :])
        return own.solution(digits[0])

    seconds = STAND_IN_SLOWDOWN * stage.seconds + _posterior_seconds(outcomes)
    return SecondStage(
        values, solution, seconds + cost.seconds(numpy_digit=2 * plain.n), stage.approximation
    )


def _on_posteriors(
    plain: Problem, outcomes: TestedOutcomes, probed: Mask | None, at: int, stage: SecondStage
) -> SecondStage:
    n, tested = plain.n, np.flatnonzero(np.diff(outcomes.firsts)).tolist()

    def by_readings(states: States) -> Iterator[tuple[SecondStage, Ints]]:
        readings, which = np.unique(states[:, n:], axis=0, return_inverse=True)
        alone = np.hstack([np.repeat(plain.outcomes.unprobed(), len(readings), 0), readings])
        order = np.argsort(which.ravel(), kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(which.ravel())))
        for laws, rows in zip(outcomes.posteriors(alone)[0], parts, strict=False):
            clock.current().check()
            # An outcome that the readings rule out stays, with chance 0, so that digits keep.
            own = {
                i: (plain.instance.items[i].values, laws[i, : outcomes.counts[i]]) for i in tested
            }
            yield with_laws(plain, own).second_stages(probed)[at], rows

    def each(use: Callable[[SecondStage, Ints], Floats], states: States) -> Floats:
        found = np.empty(len(states))
        for own, rows in by_readings(states):
            found[rows] = use(own, rows)
        return found

    def values(states: States) -> Floats:
        return each(lambda own, rows: own.values(states[rows, :n]), states)

    def played(states: States, worlds: States) -> Floats:
        def use(own: SecondStage, rows: Ints) -> Floats:
            assert own.played is not None
            return own.played(states[rows, :n], worlds[rows, :n])

        return each(use, states)

    def solution(state: States) -> Any:
        return next(by_readings(state[None, :]))[0].solution(state[:n].copy())

    # We cannot know how many states share their readings, and count on one in the unprobed ways.
    building = cost.seconds(set_comparison=2 + n / 10, python_call=n) + stage.setup_seconds
    drawn = None if stage.also_draws is None else np.pad(stage.also_draws, (0, outcomes.n - n))
    seconds = stage.seconds + building / 2
    return SecondStage(
        values, solution, seconds, stage.approximation, 0.0, drawn, stage.played and played
    )


def _ignoring_tests(n: int, stage: SecondStage) -> SecondStage:
    return replace(
        stage,
        values=lambda states: stage.values(np.ascontiguousarray(states[:, :n])),
        solution=lambda state: stage.solution(state[:n].copy()),
    )


def stages_after_tests(
    plain: Problem, outcomes: TestedOutcomes, probed: Mask | None, uses_readings: bool
) -> list[SecondStage]:
    if not uses_readings:
        return [_ignoring_tests(plain.n, stage) for stage in plain.second_stages()]
    if plain.abilities().weighted_sum:
        return [_at_means(plain, outcomes, *pair) for pair in enumerate(plain.second_stages())]
    items = None if probed is None else probed[: plain.n]
    return [
        _on_posteriors(plain, outcomes, items, *pair)
        for pair in enumerate(plain.second_stages(items))
    ]


def gains_of_picking(plain: Problem, outcomes: TestedOutcomes) -> ProbeGains:
    """The knowledge gradient, where the solution is the item with the best mean."""

    def compute(states: States, _: Mask) -> Floats:
        rewards, rows = plain.sign * outcomes.means(states, plain.values), np.arange(len(states))
        leader = rewards.argmax(axis=1)
        best, rewards[rows, leader] = rewards[rows, leader], -np.inf
        leads = outcomes.owners == leader[:, None]
        others = np.where(leads, rewards.max(axis=1, keepdims=True), best[:, None])
        means, weights = outcomes.means_around(states, plain.values)
        after = np.maximum(plain.sign * means, others[:, :, None], out=means)
        after -= after[:, np.arange(outcomes.n), outcomes.counts][:, :, None]
        return np.einsum("spd,spd->sp", after, weights)

    return ProbeGains(
        compute, 3 * _posterior_seconds(outcomes) + cost.seconds(greedy_move=outcomes.n)
    )


def gains_at_means(plain: Problem, outcomes: TestedOutcomes) -> ProbeGains:
    """The same for any weighted sum: one probe moves one mean, and we solve again at each."""
    members = [np.flatnonzero(outcomes.owners == item) for item in range(plain.n)]
    stage = plain.second_stages()[0]
    each = STAND_IN_SLOWDOWN * stage.seconds + cost.seconds(copied_digit=plain.n, greedy_move=4)

    def compute(states: States, wanted: Mask) -> Floats:
        now, (means, weights) = (
            outcomes.means(states, plain.values),
            outcomes.means_around(states, plain.values),
        )
        means = np.where(weights != 0, means, now[:, outcomes.owners, None])
        problem, found = _stand_in(
            plain, [np.append(now[:, i], means[:, own]) for i, own in enumerate(members)]
        )
        start, moved = np.empty(now.shape, np.int32), np.empty(means.shape, np.int32)
        for item, (own, digits) in enumerate(zip(members, found, strict=True)):
            start[:, item], moved[:, own] = (
                digits[: len(now)],
                digits[len(now) :].reshape(len(now), len(own), -1),
            )
        values, gains = problem.second_stages()[0].values, np.zeros(states.shape)
        moves = np.argwhere(wanted[:, :, None] & (moved != start[:, outcomes.owners, None]))
        before = values(start)
        for part in np.array_split(moves, 1 + len(moves) * plain.n // CELLS_AT_ONCE):
            rows, probes, digits = part.T
            changed = start[rows]
            changed[np.arange(len(rows)), outcomes.owners[probes]] = moved[rows, probes, digits]
            changes = in_pieces(values, changed, each) - before[rows]
            np.add.at(gains, (rows, probes), weights[rows, probes, digits] * changes)
        return plain.sign * gains

    building = cost.seconds(python_call=plain.n / 2)
    return ProbeGains(compute, building + float(outcomes.counts.sum()) * each, stage.approximation)
