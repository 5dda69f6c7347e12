"""How good a plan is on rows that it has not seen, and how often its interval holds.

`shares` needs tables with a column for each item and no missing cells. `coverage` makes its own.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import probegap

BUDGET, WIDTHS, FRESH_ROWS = 3, (0.05, 0.1, 0.2, 0.4, 9), 3_000


def followed(plan: probegap.Plan, rows: pd.DataFrame) -> np.ndarray:
    ends = []
    for row in rows.to_dict("records"):
        seen = {}
        while name := plan.next(seen):
            seen[name] = row[name]
        ends.append(row[plan.decide(seen)])
    return np.array(ends)


def by_neighbours(fitting: np.ndarray, rows: np.ndarray, width: float) -> np.ndarray:
    """The peer: it weighs rows by a kernel on ranks, and never looks past the next probe."""
    ordered, ends = np.sort(fitting, axis=0), []

    def rank(item: int, values: np.ndarray) -> np.ndarray:
        sides = (np.searchsorted(ordered[:, item], values, side) for side in ("left", "right"))
        return sum(sides) / 2 / len(fitting)

    ranks = [rank(item, column) for item, column in enumerate(fitting.T)]
    for row in rows:
        weights, seen = np.ones(len(fitting)), []
        for _ in range(BUDGET):
            means = weights @ np.minimum(fitting, row[seen].min(initial=np.inf))
            means[seen] = np.inf
            seen.append(item := means.argmin())
            weights *= 0.001 + np.exp(-(((ranks[item] - rank(item, row[item])) / width) ** 2) / 2)
        means = weights @ fitting / weights.sum()
        means[seen] = row[seen]
        ends.append(row[means.argmin()])
    return np.array(ends)


def plain_planner(fitting: np.ndarray, rows: np.ndarray) -> np.ndarray:
    folds = [np.arange(len(fitting)) % 3 == fold for fold in range(3)]
    width = min(
        WIDTHS, key=lambda w: sum(by_neighbours(fitting[~f], fitting[f], w).sum() for f in folds)
    )
    return by_neighbours(fitting, rows, width)


def shares(files: list[Path], splits: int) -> None:
    print("| Table | `plan` | The plain planner | Most behind on one split | Slowest plan |")
    print("| --- " * 5 + "|")
    for file in files:
        table, found, seconds = pd.read_csv(file), [], []
        for seed in range(splits):
            fitting = table.sample(frac=0.5, random_state=seed)
            held, start = table.drop(fitting.index), time.process_time()
            plan = probegap.plan(fitting, "min_element", BUDGET, seed)
            seconds.append(time.process_time() - start)
            nothing, everything = held[fitting.mean().idxmin()].mean(), held.min(axis=1).mean()
            ends = followed(plan, held), plain_planner(fitting.to_numpy(), held.to_numpy())
            found.append([100 * (nothing - end.mean()) / (nothing - everything) for end in ends])
        ours, plain = np.array(found).T
        cells = f"{ours.mean():.1f}% | {plain.mean():.1f}% | {max(0, (plain - ours).max()):.1f}"
        print(f"| `{file.stem}` | {cells} | {max(seconds):.0f} s |", flush=True)


def tasks(rng: np.random.Generator, rows: int, correlated: bool = True) -> pd.DataFrame:
    """Run times of 7 algorithms on 3 kinds of task, with a shared hardness and a timeout."""
    fit = np.random.default_rng(0).normal(0, 1.2, (3, 7))
    logs = 3 + fit[rng.integers(0, 3, rows)] + 1.8 * rng.normal(size=(rows, 1))
    times = np.minimum(np.exp(logs + 0.8 * rng.normal(size=(rows, 7))), 3_600)
    return pd.DataFrame(
        times if correlated else rng.permuted(times, axis=0), columns=list("abcdefg")
    )


def with_holes(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    return tasks(rng, rows).mask(rng.random((rows, 7)) < 0.15)


def unaligned(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    columns = tasks(rng, rows, correlated=False).items()
    kept = (
        c[: rows // (1 + at)].to_frame("value").assign(item=n) for at, (n, c) in enumerate(columns)
    )
    return pd.concat(kept, ignore_index=True)


def coverage(trials: int) -> None:
    kinds: dict[str, tuple[Callable[..., pd.DataFrame], int, bool]] = {
        "200 correlated rows with timeouts": (tasks, 200, True),
        "40 such rows": (tasks, 40, True),
        "200 such rows, 15% of cells missing": (with_holes, 200, True),
        "Independent items with 28 to 200 samples each": (unaligned, 200, False),
    }
    print(
        "| Samples | The interval holds | Its width over the usual one's |\n" + "| --- " * 3 + "|"
    )
    for title, (make, rows, correlated) in kinds.items():
        held, widths = 0, []
        for seed in range(trials):
            rng = np.random.default_rng(seed + 1)
            plan = probegap.plan(make(rng, rows), "min_element", BUDGET, seed)
            ends = followed(plan, tasks(rng, FRESH_ROWS, correlated))
            held += plan.low <= ends.mean() <= plan.high
            widths.append((plan.high - plan.low) / (2 * 1.96 * ends.std() / np.sqrt(rows)))
        print(f"| {title} | {held} of {trials} | {np.median(widths):.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=Path, help="with none, coverage is measured")
    parser.add_argument("--splits", type=int, default=6)
    parser.add_argument("--trials", type=int, default=40)
    given = parser.parse_args()
    shares(given.tables, given.splits) if given.tables else coverage(given.trials)


if __name__ == "__main__":
    main()
