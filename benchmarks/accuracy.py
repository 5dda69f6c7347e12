"""How often sampled intervals cover the exact value, and how wide the proven brackets are."""

import sys
from collections.abc import Iterator
from itertools import product
from unittest import mock

import numpy as np
import pandas as pd

import probegap
from probegap.measuring import rows

SEEDS, TRIALS = 1000, 2000
CONTROL_SEEDS, CONTROL_PROBLEMS = (
    40,
    ("completion_time", "max_element", "knapsack", "spanning_tree"),
)


def rare_outcome() -> probegap.Instance:
    """An outcome of chance 1e-5 carries half of the maximum's mean."""
    items = [{"values": [0, 1 + i / 10], "probs": [0.5, 0.5]} for i in range(8)]
    items.append({"values": [0, 1.6e5], "probs": [1 - 1e-5, 1e-5]})
    return probegap.from_dict({"problem": "max_element", "items": items})


def coverage_cases() -> Iterator[tuple[str, probegap.Instance]]:
    for family, problem, more in [
        ("bernoulli", "knapsack", {}),
        ("uniform", "makespan", {"outcomes": 2}),
        ("heavy_tailed", "max_element", {"tail": 0.8, "outcomes": 4}),
        ("heavy_tailed", "completion_time", {"tail": 0.5, "family": "lognormal", "outcomes": 4}),
        ("rare_events", "knapsack", {}),
        ("rare_events", "spanning_tree", {}),
        ("clustered", "k_median", {}),
    ]:
        instance = probegap.generate(family, problem=problem, n=8, **more)
        yield f"`{instance.name}`", instance
    for family, more in [
        ("jobs", {"n": 50}),
        ("probing_gain", {"n": 200}),
        ("min_element_gap", {"n": 20}),
        ("min_element_hard_gap", {"scale": 100}),
        ("set_cover_reduction", {"n": 12}),
        ("k_median_lower_bound", {"r": 6, "t": 4}),
    ]:
        instance = probegap.generate(family, **more)
        yield f"`{instance.name}`", instance
    yield "Half of the value at chance 1e-5", rare_outcome()


def coverage() -> None:
    print(f"| `full_information`, {TRIALS:,} trials, {SEEDS:,} seeds | Coverage | Width / value |")
    print("| --- | --- | --- |")
    for name, instance in coverage_cases():
        exact = probegap.measure(instance, 0, ["full_information"], evaluation="exact").value[0]
        tables = (
            probegap.measure(instance, 0, ["full_information"], seed, "monte_carlo", TRIALS)
            for seed in range(SEEDS)
        )
        low, high = np.array([(table.ci_low[0], table.ci_high[0]) for table in tables]).T
        covered = ((low <= exact) & (exact <= high)).mean()
        print(f"| {name} | {covered:.1%} | {np.median(high - low) / exact:.2g} |", flush=True)


def _sampled_gaps(problem: str, family: str, controls: bool) -> pd.DataFrame:
    tables = []
    with mock.patch.object(
        rows, "optimum_as_control", rows.optimum_as_control if controls else lambda _: None
    ):
        for seed in range(CONTROL_SEEDS):
            instance = probegap.generate(family, problem=problem, n=10, seed=seed)
            solvers = ["greedy", "lp_rounding", "adaptive_hard"]
            exact = probegap.measure(instance, [1, 2, 3, 5], solvers, seed, "exact")
            table = probegap.measure(instance, [1, 2, 3, 5], solvers, seed, "monte_carlo", TRIALS)
            tables.append(table.assign(truth=exact.gap_hard))
    table = pd.concat(tables, ignore_index=True)
    return table[(table.method == "monte_carlo") & np.isfinite(table.truth)]


def controls() -> None:
    """The intervals of the hard gaps, with and without control variates, at equal trials."""
    print("\n| Problem | Family | Rows | `greedy` | `lp_rounding` | Coverage without | With |")
    print("| --- " * 7 + "|")
    for problem, family in product(CONTROL_PROBLEMS, ("bernoulli", "uniform", "heavy_tailed")):
        both = [_sampled_gaps(problem, family, controls) for controls in (False, True)]
        plain, controlled = (table.gap_hard_high - table.gap_hard_low for table in both)
        narrower = (plain / controlled).groupby(both[0].solver).median()
        cells = [f"{narrower[s]:.1f}" if s in narrower else "" for s in ("greedy", "lp_rounding")]
        for table in both:
            held = table.truth.between(table.gap_hard_low - 1e-12, table.gap_hard_high + 1e-12)
            cells.append(f"{held.mean():.1%}")
        print(f"| `{problem}` | `{family}` | {len(plain)} | {' | '.join(cells)} |", flush=True)


def brackets() -> None:
    from probegap.problems import PROBLEMS

    families = ["bernoulli", "heavy_tailed", "uniform"]
    print(
        f"\n| Problem | {' | '.join(f'`{family}`' for family in families)} |\n" + "| --- " * 4 + "|"
    )
    for problem in PROBLEMS.entries:
        cells = []
        for family in families:
            small, large = [], []
            for seed in range(10):
                instance = probegap.generate(family, problem=problem, n=6, seed=seed)
                table = probegap.measure(instance, 2, ["bound", "adaptive_soft"])
                small.append(1 / table.gap_soft[0] if table.gap_soft[0] else np.inf)
            for seed in range(3):
                instance = probegap.generate(family, problem=problem, n=30, seed=seed)
                table = probegap.measure(instance, 3, ["none", "greedy", "bound"], trials=2000)
                large.append(table.gap_soft_high[:2].min())
            cells.append(f"{np.median(small):.4g} / {np.median(large):.4g}")
        print(f"| `{problem}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["coverage", "controls", "brackets"]:
        {"coverage": coverage, "controls": controls, "brackets": brackets}[name]()
