"""How often sampled intervals cover the exact value, and how wide the proven brackets are."""

import sys
from collections.abc import Iterator

import numpy as np

import probegap

SEEDS, TRIALS = 1000, 2000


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
    for name in sys.argv[1:] or ["coverage", "brackets"]:
        {"coverage": coverage, "brackets": brackets}[name]()
