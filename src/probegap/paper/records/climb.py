"""CMA-ES with restarts: some from random shapes, and some from the best instances so far."""

import json
import math
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from probegap.engine.table.full import StateTable
from probegap.evaluate.estimate import gap
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, Skipped
from probegap.model.instance import Instance
from probegap.model.seeds import stream
from probegap.paper.records.genome import Data, Genome, Goal, Rng, mutated, random_shape
from probegap.problems import problem_of
from probegap.runtime import machine
from probegap.solvers import Solver, solver_named
from probegap.solvers.cache import CaseCache
from probegap.solvers.case import Case
from probegap.solvers.result import Result

ELITES = 6
SCREENED_SHAPES = 40
LARGEST_GAP = 1e9
SMALL_TABLE = 20_000
LEAST_PROGRESS = 3e-4
# A randomised solver gets new draws at each step: to climb, to rank the finds, and to measure one.
CLIMBING_DRAWS, RANKING_DRAWS, FINAL_DRAWS = 32, 512, 4_096
RANKING_SEED, FINAL_SEED = -1, -2


class PlugInFailed(InputError):
    """Unlike other errors in a find, this one ends the search."""


@dataclass
class Progress:
    """All that a search needs in order to go on. It is plain data, to be stored between runs."""

    attempts: int = 0
    elites: list[tuple[float, Data]] = field(default_factory=list)

    def add(self, found: tuple[float, Data]) -> None:
        self.attempts += 1
        ranked = sorted([*self.elites, found], key=lambda elite: -elite[0])
        # Near-equal gaps are nearly always one optimum found twice.
        self.elites = [
            e for at, e in enumerate(ranked) if not at or e[0] < ranked[at - 1][0] * (1 - 1e-3)
        ][:ELITES]


@dataclass(frozen=True)
class Found:
    """A gap, which has an interval if the solver is randomised."""

    gap: float
    low: float
    high: float
    one_draw: bool


def gap_of(instance: Instance, goal: Goal, seconds: float = 600.0) -> float:
    return measured(instance, goal, RANKING_SEED, RANKING_DRAWS, seconds).gap


def measured(
    instance: Instance, goal: Goal, seed: int, draws: int, seconds: float = 600.0
) -> Found:
    """Raises Skipped if a solver is predicted to take longer than `seconds`."""
    problem = problem_of(instance)
    cache = CaseCache(problem)
    if (
        not problem.interleaved
        and not instance.constraints
        and not instance.tests
        and len(problem.groups) == problem.n
        and (table := StateTable(problem.outcomes, problem.objective())).size <= SMALL_TABLE
    ):
        cache.spaces = [table]  # Choosing among the spaces would take longer than solving.
    solver = solver_named(goal.solver)
    scorer = Scorer(problem, seed * solver.randomised, "exact", seconds=seconds)
    memory = machine.memory_bytes() / machine.cores() / 2
    case = Case(cache, problem.rules_of_probing, scorer, memory, "", draws=draws).under(goal.terms)
    result, optimum = _result_of(solver, case), solver_named(goal.against).run(case).estimate.value

    def gap_at(value: float) -> float:
        found = gap(value, optimum, problem.sense) if min(value, optimum) >= 0 else 0.0
        # An infinite gap has no certificate, and teaches the optimiser nothing.
        return found if found <= LARGEST_GAP else 0.0

    estimate = result.estimate
    ends = sorted(
        gap(max(0.0, end), optimum, problem.sense) for end in (estimate.low, estimate.high)
    )
    return Found(gap_at(estimate.value), ends[0], ends[1], result.one_draw)


def _result_of(solver: Solver, case: Case) -> Result:
    """A search is good at finding where a plug-in breaks, and that instance is worth having."""
    try:
        return solver.run(case)
    except Exception as error:
        if solver.built_in or isinstance(error, Skipped):
            raise
        instance = json.dumps(case.problem.instance.to_dict(), default=str)
        raise PlugInFailed(
            f"{solver.name} fails with {type(error).__name__}: {error}\n"
            f"That was at {case.rules.terms}, on this instance:\n{instance}"
        ) from error


def evolved(
    score: Callable[[Floats], float],
    start: Floats,
    step: float,
    rng: Rng,
    deadline: float,
    least_progress: float = LEAST_PROGRESS,
) -> tuple[float, Floats]:
    """The best score and genes of one run of CMA-ES, which ends once its median stops rising."""
    best, best_genes, history = 0.0, start, []
    options = {"verbose": -9, "seed": math.nan, "randn": lambda *shape: rng.standard_normal(shape)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of flat fitness, which is usual here.
        import cma

        strategy = cma.CMAEvolutionStrategy(np.append(start, [0.0, 0.0]), step, options)
        while time.monotonic() < deadline:
            genes = strategy.ask()
            gaps = [score(np.asarray(g)) for g in genes]
            strategy.tell(genes, [-found for found in gaps])
            if max(gaps) > best:
                best, best_genes = max(gaps), np.asarray(genes[int(np.argmax(gaps))])
            history.append(float(np.median(gaps)))
            if len(history) > 40:
                earlier, lately = np.mean(history[-40:-25]), np.mean(history[-15:])
                if lately <= earlier * (1 + least_progress):
                    break
    return best, best_genes


def attempt(
    goal: Goal, seed: int, number: int, parents: list[Data], seconds: float
) -> tuple[float, Data]:
    """One run of CMA-ES, for at most about `seconds`."""
    rng, deadline = stream(seed, "search", goal.n, number), time.monotonic() + seconds

    def score(instance: Instance) -> float:
        return measured(instance, goal, number, CLIMBING_DRAWS).gap

    def start(shape: Data) -> tuple[float, Genome]:
        genome = Genome(shape, goal)
        return score(genome.instance(genome.start())), genome

    step = 0.7
    if parents and rng.random() < 0.65:
        parent = parents[min(len(parents), rng.geometric(0.45)) - 1]
        polish = len(parent["items"]) == goal.n and rng.random() < 0.25
        starts = [
            start(parent if polish else mutated(parent, goal, rng))
            for _ in range(rng.integers(1, 6))
        ]
        step = float(rng.choice([0.03, 0.1] if polish else [0.1, 0.25, 0.5]))
    else:  # Most shapes have no gap at all, which leaves nothing to climb.
        starts = [start(random_shape(goal, rng))]
        while len(starts) < SCREENED_SHAPES and time.monotonic() < deadline:
            starts.append(start(random_shape(goal, rng)))
    best, genome = max(starts, key=lambda scored: scored[0])
    found, genes = evolved(lambda g: score(genome.instance(g)), genome.start(), step, rng, deadline)
    instance = genome.instance(genes if found > best else genome.start())
    if solver_named(goal.solver).randomised:  # The climb has learnt its own draws.
        return gap_of(instance, goal), instance.to_dict()
    return max(best, found), instance.to_dict()
