"""Workloads for the pieces on which the solvers for large instances are built."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from probegap.calibration.workload import BATCH_SECONDS, Prepared, Workload
from probegap.evaluate.scorer import Scorer
from probegap.generators import generate
from probegap.model.arrays import Floats, States
from probegap.model.rules import Terms
from probegap.problems import Problem, problem_of
from probegap.problems.core.hindsight import Hindsight, Solve, every_set
from probegap.solvers.bounds import penalties

SIZES = {
    "min_element": (40,), "completion_time": (40, 200), "knapsack": (40, 200),
    "covering": (40, 100), "makespan": (40,), "k_median": (40,), "spanning_tree": (20, 60),
    "tsp": (20, 60),
}  # fmt: skip
MOST_WORLDS, STEPS = 20_000, 200


def _worlds(problem: Problem, seconds_each: float) -> tuple[States, Floats]:
    count = int(np.clip(BATCH_SECONDS / seconds_each, 1, MOST_WORLDS))
    worlds, weights = Scorer(problem, 0).worlds("calibration").sample(count)
    return worlds.astype(np.int32), weights


def _gains(problem: Problem) -> Prepared:
    make = problem.abilities().probe_gains
    assert make is not None
    gains = make()
    worlds, _ = _worlds(problem, gains.seconds)
    states = np.where(np.arange(problem.n) % 5, problem.outcomes.unprobed(), worlds)
    work = partial(gains.compute, states.astype(np.int32), np.ones(states.shape, bool))
    return len(states) * gains.seconds, work


def _hindsight(problem: Problem) -> Hindsight:
    if problem.n < 15:
        return every_set(problem.outcomes, problem.sign, problem.second_stages()[0])
    make = problem.abilities().hindsight
    assert make is not None
    return make()


def _clairvoyant(problem: Problem) -> Prepared:
    hindsight = _hindsight(problem)
    worlds, _ = _worlds(problem, hindsight.seconds)
    swings = hindsight.swings[:, np.arange(problem.n), worlds].swapaxes(0, 1)
    charges = np.ascontiguousarray(0.2 * swings - 0.1 * swings.mean())
    return len(worlds) * hindsight.seconds, partial(hindsight.solve, worlds, charges)


def _climbing(problem: Problem) -> Prepared:
    hindsight = _hindsight(problem)
    solve: tuple[Solve, float] = (hindsight.solve, hindsight.seconds)
    sample = Scorer(problem, 0).worlds("calibration").sample(2 * STEPS)
    seconds = STEPS * (penalties.step_seconds(hindsight.swings) + 2 * hindsight.seconds)
    rules = problem.rules_of_probing.under(Terms(problem.n / 5))
    arguments = (problem.outcomes, rules, hindsight.swings, solve, sample, STEPS)
    return seconds, partial(penalties.climb, *arguments)


def _moves(problem: Problem) -> Prepared:
    interleaving = problem.abilities().interleaving
    assert interleaving is not None
    moves = interleaving.priced_moves(1.0, np.inf)
    return moves.seconds(), partial(moves.solve, 0.5, np.inf)


def large_workloads() -> Iterator[Workload]:
    ways = (_gains, _clairvoyant)
    cases = [(name, n, way) for name, sizes in SIZES.items() for n in sizes for way in ways]
    cases += [("knapsack", 10, _clairvoyant), ("min_element", 20, _climbing)]
    for name, n, way in [*cases, ("knapsack_sizes", 40, _moves)]:
        problem = problem_of(generate("heavy_tailed", problem=name, n=n, outcomes=2))
        yield Workload(f"{problem.instance.name}: {way.__name__[1:]}", partial(way, problem))
