"""The seeded instances on which claims are tried. Each budget covers the dearest probe."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from probegap.generators import generate
from probegap.generators.registry import parameters_of
from probegap.model.seeds import stream
from probegap.problems import PROBLEMS
from probegap.problems.building import build
from probegap.study.claims.ledger import Trial, Trials


def random_trials(problem: str, sizes: tuple[int, ...], count: int = 120, **keys: Any) -> Trials:
    """Bernoulli, heavy-tailed and adversarial instances in turn, a quarter with unequal costs."""
    families = ["bernoulli", "heavy_tailed", "rare_events"] + ["clustered"] * PROBLEMS[
        problem
    ].on_points

    def trials() -> Iterator[Trial]:
        for seed, family in zip(range(count), cycle(families)):
            rng = stream(seed, "claims", problem)
            n, unequal = int(rng.choice(sizes)), rng.random() < 0.25
            options = {"tail": float(rng.choice([0.7, 1.5])), "outcomes": 3 if n <= 6 else 2}
            options = {key: value for key, value in options.items() if key in parameters_of(family)}
            costs = "random" if unequal else "unit"
            instance = generate(
                family, problem=problem, n=n, seed=seed, costs=costs, **options, **keys
            )
            dearest = max(item.cost for item in instance.items)
            yield Trial(instance, dearest + float(rng.choice([0, 0, 1, 2])))

    return trials


def twin_trials(problem: str, fewest: int, count: int = 150) -> Trials:
    """More than `fewest` items, of one or two kinds, so that the exact optimum stays in reach.

    ADAPT is at most n times the best set, so with fewer items the theorem could not fail.
    """

    def trials() -> Iterator[Trial]:
        for seed, family in zip(range(count), cycle(["bernoulli", "heavy_tailed", "rare_events"])):
            rng = stream(seed, "twins", problem)
            n, kinds = int(rng.integers(fewest + 1, fewest + 14)), 1 + seed // 3 % 2
            options = {"outcomes": 2} if family == "heavy_tailed" else {}
            keys = {"selection": "probed", "fractional": True}
            data = generate(
                family, problem=problem, n=kinds, seed=seed, **options, **keys
            ).to_dict()
            if problem == "knapsack":
                data["capacity"] = max(item["size"] for item in data["items"]) * int(
                    rng.integers(1, 4)
                )
            else:  # Room for about one small outcome, so that finding one is what counts.
                for item in data["items"]:
                    item["values"] = [item["values"][0] + 1, item["values"][-1] + 2]
                    item["probs"] = item["probs"][:: int(rng.choice([1, -1]))]
                data["capacity"] = max(item["values"][0] for item in data["items"]) * int(
                    rng.integers(1, 3)
                )
            data["items"] = [data["items"][i % kinds] | {"name": f"i{i + 1}"} for i in range(n)]
            yield Trial(
                build(data, f"{n} twins from {family} seed={seed}"), float(rng.integers(1, 7))
            )

    return trials


def chained(*parts: Trials) -> Trials:
    return lambda: (trial for part in parts for trial in part())
