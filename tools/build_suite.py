"""Choose the cases of a benchmark suite, and compute their reference values.

    python tools/build_suite.py small      (or large)

A version of the suite never changes, so raise `VERSION` first. The climbs stop by the clock, so
another run finds other cases. docs/benchmark.md says how they are chosen, and why.
"""

import gzip
import json
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import count, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Memory, Parallel, delayed

import probegap
from probegap.io.results import to_parquet
from probegap.measuring.rows import case_of
from probegap.measuring.settings import Settings
from probegap.model.errors import Skipped
from probegap.model.rules import Terms
from probegap.model.seeds import stream
from probegap.paper.records.climb import evolved
from probegap.paper.records.genome import Genome, Goal, random_shape
from probegap.paper.records.simplify import simplified
from probegap.problems import PROBLEMS, problem_of
from probegap.solvers import SOLVERS, registry
from probegap.solvers.cache import CaseCache
from probegap.suite.cases import SuiteCase, cases_file, table_file

ROOT = Path(__file__).parent.parent
resumed = Memory(ROOT / "outputs" / "build_suite", verbose=0).cache

Found = tuple[str, float, dict[str, Any]]  # Its origin, budget and instance.
SMALL_CASES, SCREENED, CLIMBING_SECONDS = 24, 250, 4.0
LEAST_GAIN = 0.02  # Of the value. A share of a smaller gain says little.
TRIALS = {"small": 10_000, "large": 4_000}
SOLVERS_OF = {
    "small": [
        "none", "random", "greedy", "lp_within_budget", "searched_set", "best_set", "mixed_set",
        "adaptive_greedy", "adaptive_priced", "adaptive_hard", "adaptive_soft", "full_information",
    ],
    "large": [
        "none", "random", "greedy", "searched_set", "best_set", "adaptive_greedy",
        "adaptive_priced", "adaptive_hard", "adaptive_soft", "sampled_bound", "bound",
    ],
}  # fmt: skip
CONSTRUCTIONS: list[tuple[str, dict[str, int], float]] = [
    ("probing_gain", {"n": 6}, 3), ("min_element_gap", {"n": 6}, 2),
    ("min_element_hard_gap", {"scale": 3}, 2), ("set_cover_reduction", {"n": 4}, 2),
    ("k_median_hard_gap", {"scale": 3}, 2), ("unequal_costs_gap", {"scale": 10}, 2),
    ("jobs", {"n": 8}, 3), ("grid_graph", {"side": 3}, 3), ("layered_graph", {"layers": 2}, 3),
    ("road_graph", {"towns": 5}, 3),
]  # fmt: skip
# The size, budget and costs of each large case, and where in the list of families it starts.
LARGE_SLOTS = [
    (40, 2, "climb", 0), (40, 3, "unit", 0), (60, 6, "random", 1), (100, 10, "unit", 2),
    (150, 8, "random", 3), (200, 20, "unit", 0), (80, 3, "climb", 0), (200, 3, "climb", 0),
]  # fmt: skip


def families_of(problem: str) -> list[str]:
    metric = ["clustered"] * PROBLEMS[problem].on_points
    return ["bernoulli", "rare_events", "heavy_tailed", *metric, "uniform"]


def loss_of(instance: probegap.Instance, budget: float, solver: str = "best_set") -> float:
    """The share of the hard optimum's gain that a solver misses, less where that gain is slight."""
    settings = Settings.checked("all", evaluation="exact", time_limit=0.5)
    case = case_of(CaseCache(problem_of(instance)), Terms(budget), settings)
    try:
        nothing, own, best = (
            SOLVERS[name].run(case).estimate.value for name in ("none", solver, "adaptive_hard")
        )
    except Skipped:
        return 0.0
    gain = abs(best - nothing)
    return abs(best - own) / max(gain, LEAST_GAIN * max(best, nothing)) if gain else 0.0


def constructions(problem: str) -> Iterator[Found]:
    for name, parameters, budget in CONSTRUCTIONS:
        if (instance := probegap.generate(name, **parameters)).problem == problem:
            yield f"the construction {instance.name}", budget, instance.to_dict()


def stored_records(problem: str) -> Iterator[Found]:
    table = pd.read_csv(ROOT / "results" / "records.csv")
    own = table[(table.problem == problem) & table.family.isna() & (table.n <= 7)]
    own = own[own.against == "adaptive_hard"].sort_values("gap", ascending=False)
    for row in own.drop_duplicates(["variant", "n"]).head(4).itertuples():
        data = probegap.load(ROOT / "results" / str(row.file)).to_dict()
        yield f"the record {Path(str(row.file)).stem}", row.budget, data


def screened(problem: str) -> Iterator[Found]:
    """From each family, the draws on which the best set and the adaptive greedy do worst."""
    rng = stream(0, "suite", problem)
    for family, solver in (
        (f, s) for s in ("best_set", "adaptive_greedy") for f in families_of(problem)
    ):
        draws = []
        for seed in range(SCREENED):
            n, costs = int(rng.integers(5, 9)), ("unit", "random")[seed % 2]
            instance = probegap.generate(family, problem=problem, n=n, seed=seed, costs=costs)
            budget = float(rng.integers(2, 5))
            draws.append((loss_of(instance, budget, solver), budget, instance))
        loss, budget, instance = max(draws, key=lambda draw: draw[0])
        if loss > 1e-6:
            yield f"{instance.name}, screened against {solver}", budget, instance.to_dict()


def climb(goal: Goal, number: int, total: int) -> tuple[float, dict[str, Any]]:
    """A short climb on the best set's loss. Copies of the last item bring them up to `total`."""
    rng = stream(0, "suite climb", goal.problem, number)

    def grown(data: dict[str, Any]) -> dict[str, Any]:
        *few, last = data["items"]
        return data | {
            "items": [*few, last | {"copies": total - len(few)} if total > goal.n else last]
        }

    def loss(data: dict[str, Any]) -> float:
        return loss_of(probegap.from_dict(grown(data)), goal.budget)

    genomes = [Genome(random_shape(goal, rng), goal) for _ in range(60)]
    genome = max(genomes, key=lambda own: loss(own.instance(own.start()).to_dict()))
    deadline = time.monotonic() + CLIMBING_SECONDS * (1 + (total > goal.n))
    found, genes = evolved(
        lambda g: loss(genome.instance(g).to_dict()), genome.start(), 0.5, rng, deadline
    )
    data = genome.instance(genes).to_dict()
    # `simplified` keeps a gap, which is a number above 1.
    return found, simplified(data, lambda own: 1 + loss(own), found / 20)


def climbed(problem: str) -> Iterator[Found]:
    for number in count():
        n, outcomes = 4 + number % 4, 2 + (number % 3 == 0)
        goal = Goal(problem, n, 2.0 + (n > 5), outcomes=outcomes, unit_costs=number % 5 > 0)
        loss, data = climb(goal, number, n)
        if loss > 0.01:
            yield "a climb against best_set", goal.budget, probegap.from_dict(data).to_dict()


def has_gain(found: Found) -> bool:
    return loss_of(probegap.from_dict(found[2]), found[1], "none") > 0.1


@resumed
def small_cases(problem: str) -> list[Found]:
    sources = constructions(problem), stored_records(problem), screened(problem), climbed(problem)
    return list(islice(filter(has_gain, (f for source in sources for f in source)), SMALL_CASES))


def large_draw(problem: str, slot: int, seed: int) -> probegap.Instance:
    n, budget, costs, first = LARGE_SLOTS[slot]
    if costs != "climb":
        family = families_of(problem)[(first + seed) % len(families_of(problem))]
        return probegap.generate(family, problem=problem, n=n, seed=seed, costs=costs)
    goal, number = Goal(problem, 5, budget, outcomes=2), 1000 * slot + seed
    loss, data = climb(goal, number, n)
    if not loss:  # The optimum is out of reach at this size, so the climb has fewer copies.
        data = climb(goal, number, goal.n + 1)[1]
    data["items"][-1]["copies"] = n - goal.n + 1
    return replace(probegap.from_dict(data), name="a climb against best_set, with many copies")


@resumed
def large_case(problem: str, slot: int) -> Found:
    """The first draw on which a good set's gain stands well out of the noise, or else the best."""
    budget, tried = LARGE_SLOTS[slot][1], []
    for seed in range(5):
        instance = large_draw(problem, slot, seed)
        solvers = {"names": ["none", "searched_set"], "skip_over_seconds": 8}
        rows = probegap.measure(instance, budget, solvers, seed=10**6, trials=TRIALS["large"])
        gain = PROBLEMS[problem](instance).sign * (rows.value[1] - rows.value[0])
        noise = max((rows.ci_high - rows.ci_low).max() * 5, LEAST_GAIN / 2 * rows.value.max())
        tried.append((np.nan_to_num(gain / noise if noise else 0.0), instance))
        if tried[-1][0] >= 1:
            break
    instance = max(tried, key=lambda entry: entry[0])[1]
    return instance.name, budget, instance.to_dict()


@resumed
def reference_rows(suite: str, case: SuiteCase) -> pd.DataFrame:
    # Through its module, since a worker would get a copy of the registry itself.
    registered, plain = registry.SOLVERS.entries, SOLVERS["random"]
    registered["random"] = replace(plain, randomised=True)  # One draw would rank by luck.
    solvers = {"names": SOLVERS_OF[suite], "only_if_applicable": True, "skip_over_seconds": 25}
    table = probegap.measure(case.instance, case.budget, solvers, case.seed, trials=TRIALS[suite])
    registered["random"] = plain
    return table.assign(seconds=table.seconds.round(3))


def build(suite: str) -> None:
    run, problems = Parallel(-1, verbose=10), list(PROBLEMS.entries)
    if suite == "small":
        found = run(delayed(small_cases)(problem) for problem in problems)
    else:
        slots = range(len(LARGE_SLOTS))
        flat = iter(run(delayed(large_case)(p, slot) for p in problems for slot in slots))
        found = [list(islice(flat, len(slots))) for _ in problems]
    cases = [
        SuiteCase(f"{suite}-{problem}-{number:02}", origin, float(budget), number, data)
        for problem, own in zip(problems, found, strict=True)
        for number, (origin, budget, data) in enumerate(own, start=1)
    ]
    stored = {"format": 1, "trials": TRIALS[suite], "cases": [asdict(case) for case in cases]}
    cases_file(suite).write_bytes(gzip.compress(json.dumps(stored).encode(), mtime=0))
    table = pd.concat(
        run(delayed(reference_rows)(suite, case) for case in cases), ignore_index=True
    )
    table_file(suite).write_bytes(to_parquet(table))


if __name__ == "__main__":
    build(sys.argv[1])
