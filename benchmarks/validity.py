"""The solvers for large instances, held against exact optima on many small ones.

They are made to sample, as they do at large sizes. A bound *crosses* when the cautious end of its
interval claims more than the exact soft optimum. `sampled_bound` would try every set at this size,
so each problem's own relaxation, which it uses for many items, is tested apart. A policy's true
value and spend come from going through its whole decision tree.
"""

import argparse
from collections import Counter

import numpy as np
from joblib import Parallel, delayed

import probegap
from probegap.evaluate.scorer import Scorer
from probegap.measuring.rows import case_of
from probegap.measuring.settings import Settings
from probegap.model.rules import Terms
from probegap.problems import PROBLEMS, problem_of
from probegap.runtime.kernels import set_threads
from probegap.solvers import SOLVERS, solver_named
from probegap.solvers.bounds.sampled import bound_with
from probegap.solvers.cache import CaseCache
from probegap.solvers.case import Case
from probegap.solvers.result import Result

FAMILIES = ("heavy_tailed", "rare_events", "bernoulli", "uniform")
TRIALS, TIME_LIMIT, ROUNDING = 1_000, 1.5, 1e-9


def true_value_and_spend(case: Case, result: Result) -> tuple[float, float]:
    problem = case.problem
    if problem.interleaved and (probed := result.plans[0].probed) is not None:
        return Scorer(problem, evaluation="exact").set(probed).value, result.spend or 0.0
    if problem.interleaved:  # Such a policy's own figures come from backward induction.
        return result.estimate.value, result.spend or 0.0
    stop_values = problem.second_stages()[0].values
    ends = [
        p.chance * np.array(problem.outcomes.play(p.chooser(), stop_values)) for p in result.plans
    ]
    return tuple(np.sum(ends, axis=0))


def trial(name: str, seed: int) -> dict[str, float]:
    set_threads(1)
    rng, costs = np.random.default_rng(seed), ("random", "random", "unit")[seed % 3]
    family, n = FAMILIES[seed % len(FAMILIES)], int(rng.integers(4, 7))
    problem = problem_of(probegap.generate(family, problem=name, n=n, seed=seed, costs=costs))
    budget, cache = rng.uniform(0.1, 0.6) * problem.outcomes.costs.sum(), CaseCache(problem)
    best = SOLVERS["adaptive_soft"].run(case_of(cache, Terms(budget), Settings())).estimate.value
    settings = Settings(seed=seed, evaluation="monte_carlo", trials=TRIALS, time_limit=TIME_LIMIT)
    case, slack = case_of(cache, Terms(budget), settings), ROUNDING * (1 + best)

    def ratio(worse: float, better: float) -> float:
        return ((better + slack) / (worse + slack)) ** problem.sign

    found, own = {}, problem.abilities().hindsight
    for way, bound in (
        ("general", SOLVERS["sampled_bound"].run(case)),
        ("own", bound_with(case, own())),
    ):
        cautious = bound.estimate.high if problem.sense == "max" else bound.estimate.low
        found[f"{way} crosses"] = problem.sign * (best - cautious) > slack
        found[f"{way} slack"] = ratio(best, cautious)
    found["beats"] = found["overspends"] = 0
    values = []
    for solver in ("searched_set", "adaptive_priced"):
        value, spend = true_value_and_spend(case, SOLVERS[solver].run(case))
        values.append(problem.sign * value)
        found["beats"] += problem.sign * (value - best) > slack
        found["overspends"] += spend > budget * (1 + ROUNDING)
        found["policy slack"] = min(found.get("policy slack", np.inf), ratio(value, best))
    found |= under_a_hard_budget(case, slack)
    found["losses"] += not problem.interleaved and values[1] < values[0] - slack
    return found


def under_a_hard_budget(case: Case, slack: float) -> dict[str, float]:
    sign, found = case.problem.sign, {"losses": 0.0}
    exact = case_of(case.cache, case.rules.terms, Settings())
    optima = {
        name: SOLVERS[name].run(exact).estimate.value for name in ("adaptive_hard", "best_set")
    }
    for name, optimum in zip(("hard", "set"), optima.values(), strict=True):
        bound = SOLVERS[f"{name}_bound"].run(case).estimate
        found[f"{name} crosses"] = sign * optimum - max(sign * bound.low, sign * bound.high) > slack
    if not case.problem.interleaved:
        the_set = true_value_and_spend(case, SOLVERS["searched_set"].run(case))[0]
        for name in ("adaptive_lookahead", "greedy_rounds_2"):
            value = true_value_and_spend(case, solver_named(name).run(case))[0]
            is_between = (
                sign * the_set - slack <= sign * value <= sign * optima["adaptive_hard"] + slack
            )
            found["losses"] += not is_between
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS.entries))
    parser.add_argument("--instances", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=2)
    given = parser.parse_args()
    print("| Problem | Crossings: every set, own way, `hard_bound`, `set_bound` | ", end="")
    print("Policies that beat the optimum, overspend, or lose to their set | ", end="")
    print("Median slack: every set, own way, policy |\n" + "| --- " * 4 + "|")
    with Parallel(given.jobs) as parallel:
        for name in given.problems:
            trials = parallel(delayed(trial)(name, seed) for seed in range(given.instances))
            totals: Counter[str] = Counter()
            for found in trials:
                totals.update(
                    {key: int(value) for key, value in found.items() if "slack" not in key}
                )
            crossings = (
                f"{totals[f'{way} crosses'] / len(trials):.1%}"
                for way in ("general", "own", "hard", "set")
            )
            slacks = (
                f"{np.median([found[f'{way} slack'] for found in trials]):.3f}"
                for way in ("general", "own", "policy")
            )
            faults = f"{totals['beats']}, {totals['overspends']}, {totals['losses']}"
            print(
                f"| `{name}` | {', '.join(crossings)} | {faults} | {', '.join(slacks)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
