"""What a plan that pays for its signals keeps of the gain, beside a forest that buys them all.

A table is a CSV file of losses and features. The JSON file beside it has `groups`: each signal's
`columns`, `cost` and `after`. With no file, the tables come from scikit-learn's own data sets.
"""

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.ensemble import RandomForestRegressor

import probegap

Groups = dict[str, dict[str, Any]]
WASTES = (0.02, 0.2)  # What all the signals cost together, as a share of the gain.
FRESH_ROWS = 3_000


def bundled() -> Iterator[tuple[str, pd.DataFrame, Groups]]:
    """Each class is an item whose loss is 0 or 1. The costs are made up, and far from equal."""
    for name, count in (("digits", 8), ("breast_cancer", 6), ("wine", 13)):
        data, rng = getattr(datasets, f"load_{name}")(as_frame=True), np.random.default_rng(0)
        losses = 1.0 - pd.get_dummies(data.target, prefix="class")
        table = pd.concat([losses, data.data], axis=1).sample(frac=1, random_state=0)
        costs = rng.lognormal(0, 1.5, count)
        for waste in WASTES:
            own = costs * waste * losses.mean().min() / costs.sum()
            groups = {
                f"group{at}": {"columns": list(columns), "cost": own[at], "after": []}
                for at, columns in enumerate(np.array_split(data.data.columns.to_numpy(), count))
            }
            yield f"{name}, waste {waste}", table, groups


def from_files(files: list[Path]) -> Iterator[tuple[str, pd.DataFrame, Groups]]:
    for file in files:
        yield (
            file.stem,
            pd.read_csv(file),
            json.loads(file.with_suffix(".json").read_text())["groups"],
        )


def followed(plan: probegap.Plan, rows: pd.DataFrame, groups: Groups) -> float:
    ends = []
    for row in rows.to_dict("records"):
        seen, paid = {}, 0.0
        while name := plan.next(seen):
            seen |= {column: row[column] for column in groups[name]["columns"]}
            paid += groups[name]["cost"]
        ends.append(row[plan.decide(seen)] + paid)
    return float(np.mean(ends))


def measured(table: pd.DataFrame, groups: Groups, seed: int) -> dict[str, float]:
    """Seed 0 keeps the table's order. The even rows are fitted on, and the odd ones scored."""
    table = table.sample(frac=1, random_state=seed) if seed else table
    fitting, held, signals = table[::2], table[1::2], {n: g["columns"] for n, g in groups.items()}
    features = [column for columns in signals.values() for column in columns]
    items = [column for column in table if column not in features]
    keys = pd.DataFrame(
        [{"item": n, "cost": g["cost"], "after": g["after"]} for n, g in groups.items()]
    )
    start = time.perf_counter()
    plan = probegap.plan(
        fitting, "min_element", price=1, signals=signals, hidden="all", item_table=keys
    )
    seconds, ours = time.perf_counter() - start, followed(plan, held, groups)
    forest = RandomForestRegressor(200, random_state=0, n_jobs=-1)
    picks = forest.fit(fitting[features], fitting[items]).predict(held[features]).argmin(axis=1)
    free = held[items].to_numpy()[np.arange(len(held)), picks].mean()
    single, perfect = held[fitting[items].mean().idxmin()].mean(), held[items].min(axis=1).mean()
    ends = {"plan": ours, "paying": free + keys.cost.sum(), "free": free}
    shares = {name: (single - end) / (single - perfect) for name, end in ends.items()}
    return shares | {"seconds": seconds}


def tasks(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    """Run times of 6 algorithms with a timeout, and 12 noisy features of which 4 tell nothing."""
    fixed, hidden = np.random.default_rng(0), rng.normal(size=(rows, 3))
    logs = 4 + 1.5 * hidden[:, :1] + hidden[:, 1:] @ fixed.normal(size=(2, 6))
    times = np.minimum(np.exp(logs + 0.7 * rng.normal(size=logs.shape)), 1_800)
    features = hidden @ (fixed.normal(size=(3, 12)) * (np.arange(12) < 8))
    features += 0.5 * rng.normal(size=features.shape)
    return pd.DataFrame(times).add_prefix("a").join(pd.DataFrame(features).add_prefix("f"))


def coverage(trials: int) -> None:
    groups = {
        f"g{at}": {"columns": [f"f{4 * at + i}" for i in range(4)], "cost": 1} for at in range(3)
    }
    signals = {name: group["columns"] for name, group in groups.items()}
    print("| Rows | The interval holds | Too hopeful | Too cautious |\n" + "| --- " * 4 + "|")
    for rows in (60, 300):
        ends = []
        for seed in range(trials):
            rng = np.random.default_rng(seed + 1)
            plan = probegap.plan(
                tasks(rng, rows), "min_element", None, seed, price=1, signals=signals, hidden="all"
            )
            truth = followed(plan, tasks(rng, FRESH_ROWS), groups)
            ends.append((truth > plan.high, truth < plan.low))
        hopeful, cautious = np.sum(ends, axis=0)
        print(f"| {rows} | {trials - hopeful - cautious} of {trials} | {hopeful} | {cautious} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=Path)
    parser.add_argument("--splits", type=int, default=3)
    parser.add_argument("--coverage", type=int, metavar="TRIALS", help="test the interval instead")
    given = parser.parse_args()
    if given.coverage:
        return coverage(given.coverage)
    print(
        "| Table | `plan` | The forest | The forest, for free | Most behind on one split "
        "| Slowest plan |\n" + "| --- " * 6 + "|"
    )
    for name, table, groups in from_files(given.tables) if given.tables else bundled():
        found = pd.DataFrame([measured(table, groups, seed) for seed in range(given.splits)])
        cells = [f"{found[column].mean():.3f}" for column in ("plan", "paying", "free")]
        cells += [f"{max(0, (found.paying - found.plan).max()):.3f}"]
        cells += [f"{found.seconds.max():.0f} s"]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
