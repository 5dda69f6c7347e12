"""How closely the solvers for large instances pin the soft optimum.

A width is the ratio between the best of our policies and the cautious end of the best bound. Each
case is stored as it ends, so a second run goes on where the first one stopped.
"""

import argparse
import hashlib
from pathlib import Path

import pandas as pd

import probegap
from probegap.problems import PROBLEMS
from probegap.runner.fingerprints import own_code

POLICIES, BOUNDS = ["searched_set", "adaptive_priced"], ["sampled_bound", "bound"]
METRIC = ("k_median", "spanning_tree", "steiner_tree", "tsp")
TIME_LIMITS = {40: 120, 200: 300}
TARGETS = {40: 1.05, 200: 1.10}
HARDER, HARDER_TARGETS = ("knapsack_sizes", "makespan"), {40: 1.15, 200: 1.25}


def rows_of(
    problem: str, n: int, seed: int, budget: float, solvers: list[str], seconds: float, folder: Path
) -> pd.DataFrame:
    stored = folder / f"{problem}-{n}-{seed}.csv"
    if not stored.exists():
        family = "clustered" if problem in METRIC else "heavy_tailed"
        instance = probegap.generate(family, problem=problem, n=n, seed=seed)
        table = probegap.measure(instance, budget, solvers, seed, time_limit=seconds)
        table.to_csv(unfinished := stored.with_suffix(".part"), index=False)
        unfinished.replace(stored)
    return pd.read_csv(stored).set_index("solver")


def width(rows: pd.DataFrame, problem: str) -> float:
    values, bounds = rows.value[["greedy", *POLICIES]], rows.loc[BOUNDS]
    if PROBLEMS[problem].sense == "max":
        return bounds.ci_high.min() / values.max()
    return values.min() / bounds.ci_low.max()


def line(problem: str, n: int, seeds: int, folder: Path) -> str:
    how = (n / 5, ["greedy", "lp_rounding", *POLICIES, *BOUNDS], TIME_LIMITS[n], folder)
    tables = [rows_of(problem, n, seed, *how) for seed in range(seeds)]
    widths = [width(rows, problem) for rows in tables]
    target = (HARDER_TARGETS if problem in HARDER else TARGETS)[n]
    rows = pd.concat(tables)
    lost = rows[(rows.status != "ok") & ~rows.detail.fillna("").str.startswith("does not apply")]
    seconds = rows.seconds.groupby("solver").max()
    cells = [
        f"`{problem}`",
        str(n),
        ", ".join(f"{each:.3f}" for each in widths),
        f"{target:.2f}{'' if all(each <= target for each in widths) else ', missed'}",
        f"{seconds[[*POLICIES, *BOUNDS]].max():.0f} s",
        f"{seconds[['greedy', 'lp_rounding']].max():.1f} s",
    ]
    return f"| {' | '.join(cells)} |" + "".join(f" no {name}" for name in lost.index.unique())


def arguments(description: str, out: str) -> tuple[argparse.Namespace, Path]:
    """With the folder for the cases of this version of the code."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS.entries))
    parser.add_argument("--sizes", nargs="+", type=int, choices=TARGETS, default=list(TARGETS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--out", type=Path, default=Path(out))
    given = parser.parse_args()
    folder = given.out / hashlib.sha256(own_code().encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    return given, folder


def main() -> None:
    given, folder = arguments(__doc__, "outputs/widths")
    print("| Problem | n | Width on each seed | Target | Slowest of those rows | ", end="")
    print("Slowest `greedy` or `lp_rounding` |\n" + "| --- " * 6 + "|")
    for n in given.sizes:
        for problem in given.problems:
            print(line(problem, n, given.seeds, folder), flush=True)


if __name__ == "__main__":
    main()
