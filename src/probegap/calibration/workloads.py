"""Pieces of real work, each with the cost model's prediction for it.

Every price must matter to some workload; a test checks that. A prediction is made by the same code
that makes it in a run, so there is no second copy of any formula here.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from probegap.calibration.large import large_workloads
from probegap.calibration.workload import BATCH_SECONDS, Prepared, Workload
from probegap.engine.rounds.on_layers import rounds_chooser, rounds_work
from probegap.engine.rounds.on_summaries import SummaryRounds
from probegap.engine.soft_budget import soft_optimum
from probegap.engine.space import Question
from probegap.evaluate import policies
from probegap.evaluate.greedy_gains import greedy_gains
from probegap.evaluate.scorer import Scorer
from probegap.generators import generate
from probegap.model.arrays import Mask
from probegap.model.instance import Instance
from probegap.model.rules import Terms
from probegap.model.seeds import stream
from probegap.problems import Problem, problem_of
from probegap.problems.core.probe_gains import by_solving_again
from probegap.problems.core.second_stage import SecondStage
from probegap.solvers.adaptive import greedy
from probegap.solvers.cache import CaseCache
from probegap.solvers.following import chooser_of
from probegap.solvers.paper.rounding import lp_of

# Work that is predicted to take longer than this is left out.
LONGEST_SECONDS = 4.0
OUTCLASSED = 1_000
MOST_STATES = 200_000


def _random(problem: str, n: int, outcomes: int = 2, **keys: Any) -> Instance:
    return generate("uniform", problem=problem, n=n, outcomes=outcomes, **keys)


def _repeated(instance: Instance, copies: int) -> Instance:
    items = [replace(i, name=f"{i.name}#{c}") for i in instance.items for c in range(copies)]
    return replace(instance, items=tuple(items), name=f"{copies} copies of {instance.name}")


def _first(instance: Instance, count: int) -> Mask:
    return np.arange(instance.n) < count


def _batches(
    instance: Instance, probed: Mask, stages_of: Callable[[Problem], list[SecondStage]]
) -> Iterator[Workload]:
    """Each second stage, on a batch of random outcomes of the probed items."""
    problem = problem_of(instance)
    counts = problem.outcomes.counts
    stages = stages_of(problem)
    for position, stage in enumerate(stages):
        # A prediction need only be right at sizes where its method could be chosen.
        outclassed = not stage.approximation and stage.seconds > OUTCLASSED * stages[0].seconds
        if outclassed or stage.seconds + stage.setup_seconds > LONGEST_SECONDS:
            continue
        size = int(np.clip(BATCH_SECONDS / stage.seconds, 1, MOST_STATES))
        worlds = stream(0, "calibration").integers(0, counts, (size, problem.n))
        states = np.where(stage.drawn(probed), worlds, counts).astype(np.int32)

        def prepare(position: int = position, states: Any = states) -> Prepared:
            fresh = stages_of(problem)[position]
            return fresh.setup_seconds + len(states) * fresh.seconds, partial(fresh.values, states)

        way = stage.approximation or f"exact way {position + 1}"
        yield Workload(f"{instance.name}, {probed.sum()} probed: {way}", prepare)


def _second_stages() -> Iterator[Workload]:
    sizes = {
        "max_element": (10, 100), "completion_time": (10, 100), "covering": (8, 40, 800),
        "knapsack": (10, 60), "knapsack_sizes": (10,), "makespan": (6, 9, 40),
        "k_median": (8, 20, 45), "spanning_tree": (6, 60), "steiner_tree": (5, 8, 20),
        "tsp": (6, 12, 30), "shortest_path": (10, 200),
    }  # fmt: skip
    instances = [_random(problem, n) for problem, each in sizes.items() for n in each]
    instances += [
        _random("knapsack", 30, selection="probed"),
        _random("knapsack", 30, fractional=True),
        _random("k_median", 30, k=10),
    ]
    for instance in instances:
        halves = (2, 1) if instance.problem == "makespan" else (2,)
        for probed in (_first(instance, instance.n // share) for share in halves):
            yield from _batches(instance, probed, partial(_own_stages, probed))


def _own_stages(probed: Mask, problem: Problem) -> list[SecondStage]:
    return problem.second_stages(probed)


def _programs() -> Iterator[Workload]:
    """The paper's linear programs, and the second stages that follow their roundings."""
    sizes = {
        "completion_time": (15, 40, 120, 400), "k_median": (10, 80), "makespan": (10, 150),
        "spanning_tree": (8, 28, 120), "tsp": (8, 20),
    }  # fmt: skip
    for instance in (_random(problem, n) for problem, each in sizes.items() for n in each):

        def prepare(instance: Instance = instance) -> Prepared:
            lp = lp_of(problem_of(instance))
            return lp.seconds(), partial(lp.rounding, instance.n / 10)

        yield Workload(f"{instance.name}: the LP", prepare)
        lp = lp_of(problem_of(instance))
        rounding = lp.rounding(instance.n / 10)
        if stage := lp.paper_stage(rounding):
            for load in _batches(instance, rounding.probed, stage.ways):
                yield replace(load, name=f"{load.name} of the paper's stage")


def _answer(instance: Instance, position: int, question: Question, budget: float) -> Prepared:
    space = CaseCache(problem_of(instance)).spaces[position]
    work = space.work(question, budget)
    answers: dict[str, Callable[[], object]] = {
        "hard": partial(space.solve, 0.0, budget),
        "soft": partial(soft_optimum, space.solve, budget),
        "sets": partial(space.sets, budget),
    }
    return work.seconds if work else np.inf, answers[question]


def _spaces() -> Iterator[Workload]:
    """Every exact method, on each question that it can answer."""
    mostly_certain = _random("completion_time", 40, 3)
    items = [i if at < 8 else i.fixed_at(i.mean) for at, i in enumerate(mostly_certain.items)]
    cases = [
        (generate("jobs", n=14), 7), (generate("jobs", n=30), 4), (generate("jobs", n=100), 3),
        (generate("jobs", n=17), 16), (generate("jobs", n=30), 7),
        (_random("knapsack", 10, 3), 5), (_random("makespan", 8), 4),
        (_random("spanning_tree", 11), 5), (_random("completion_time", 11, 3), 9),
        (_random("completion_time", 11, 3), 2), (_random("completion_time", 13, 3), 12),
        (_random("min_element", 12, 60), 5), (_random("max_element", 40, 4), 4),
        (_random("max_element", 2_000, 3, selection="probed"), 1),
        (_repeated(_random("knapsack", 2), 30), 20), (_random("knapsack_sizes", 8), 4),
        (replace(mostly_certain, items=tuple(items), name="8 uncertain jobs of 40"), 4),
        (generate("k_median_lower_bound", r=10, t=64), 22),
    ]  # fmt: skip
    questions: tuple[Question, ...] = ("hard", "soft", "sets")
    for instance, budget in cases:
        for position, space in enumerate(CaseCache(problem_of(instance)).spaces):
            for question in questions:
                work = space.work(question, budget)
                if work and BATCH_SECONDS / 20 < work.seconds < LONGEST_SECONDS:
                    name = f"{instance.name}, budget {budget}: {space.name}, {question}"
                    yield Workload(name, partial(_answer, instance, position, question, budget))


def _rounds(n: int, budget: float) -> Prepared:
    layers = CaseCache(problem_of(generate("jobs", n=n))).layers
    return rounds_work(layers, 2, budget).seconds, partial(rounds_chooser, layers, 2, budget)


def _summary_rounds(outcomes: int, budget: float) -> Prepared:
    problem = problem_of(generate("uniform", problem="max_element", n=12, outcomes=outcomes))
    offers = (space.summaries(budget) for space in CaseCache(problem).spaces)
    way = SummaryRounds(problem.outcomes, next(filter(None, offers)), 2, budget)
    return way.work().seconds, way.solve


def _scoring(n: int, trials: int) -> Prepared:
    """With no trials, it goes through every outcome."""
    problem, probed = problem_of(_random("max_element", n)), np.ones(n, bool)
    scorer, stage = Scorer(problem, 0, "monte_carlo", trials), problem.second_stages()[0]
    if trials:
        return scorer.sampled_seconds(stage, probed, trials), partial(scorer.set, probed)
    return scorer.exact_seconds(stage, probed), partial(scorer.enumerated, stage, probed)


def _comparing_sets(n: int) -> Prepared:
    problem, nothing = problem_of(_random("knapsack", n)), np.zeros(n, bool)
    found = greedy_gains(problem, 0, problem.outcomes.most_probes(1.0))
    return found.seconds, partial(found.of, nothing, ~nothing)


def _looking_ahead(n: int) -> Prepared:
    problem = problem_of(_random("max_element", n))
    outcomes, stage = problem.outcomes, problem.second_stages()[0]
    gains, rules = (
        by_solving_again(outcomes, 1.0, stage),
        problem.rules_of_probing.under(Terms(1.0)),
    )
    choose, seconds = (
        greedy.looking_ahead(outcomes, stage, gains, rules),
        greedy.move_seconds(outcomes, stage),
    )
    states = np.repeat(problem.outcomes.unprobed(), 500, axis=0)
    return len(states) * seconds, partial(choose, states)


def _following(n: int) -> Prepared:
    problem, depth = problem_of(_random("max_element", n)), 10
    rules = problem.rules_of_probing.under(Terms(depth))

    def rule(seen: dict[str, float]) -> str | None:
        return problem.names[len(seen)] if len(seen) < depth else None

    choose = chooser_of(rule, False, problem, rules, hard=True)
    seconds = 2 ** (depth + 1) * policies.move_seconds(problem)
    return seconds, partial(policies.leaves_of, problem.outcomes, choose, np.inf)


def workloads() -> Iterator[Workload]:
    yield from _second_stages()
    yield from _programs()
    yield from _spaces()
    yield from large_workloads()
    for n, budget in ((10, 6), (24, 4)):
        yield Workload(f"{n} jobs, budget {budget}: two rounds", partial(_rounds, n, budget))
    for outcomes, budget in ((4, 4), (500, 3)):
        name = f"12 items of {outcomes} outcomes, budget {budget}: two rounds on the best value"
        yield Workload(name, partial(_summary_rounds, outcomes, budget))
    for n, trials in ((19, 0), (20, 50_000), (200, 10_000)):
        way = f"{trials:,} sampled worlds" if trials else "every world"
        yield Workload(f"{n} items: {way}", partial(_scoring, n, trials))
    for n in (8, 60):
        yield Workload(f"{n} items: one step of greedy", partial(_comparing_sets, n))
        yield Workload(f"{n} items: one step of adaptive_greedy", partial(_looking_ahead, n))
        yield Workload(f"{n + 4} items: the tree of a plug-in's rule", partial(_following, n + 4))
