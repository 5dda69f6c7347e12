"""Random families. Each gives numbers to most problems, and places to the metric ones."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from probegap.generators.registry import register_generator
from probegap.model import limits
from probegap.model.arrays import Floats
from probegap.model.errors import InputError
from probegap.model.keys import non_negative, one_of, positive, whole
from probegap.model.seeds import stream
from probegap.problems import PROBLEMS, Problem

Rng = np.random.Generator
Supports = tuple[Floats, Floats]  # Values and probabilities, by item and outcome.

SIDE = 100.0


def _assemble(
    family: str,
    problem: str,
    n: int,
    seed: int,
    costs: str,
    numbers: Callable[[Rng], Supports] | None,
    places: Callable[[Rng], tuple[Floats, Floats, Floats]],
) -> dict[str, Any]:
    kind, rng = PROBLEMS[problem], stream(seed, family, n)
    metric = {}
    if kind.on_points:
        points, values, probs = places(rng)
        metric = {"points": points.round(2).tolist()}
    elif numbers is None:
        metric_problems = [name for name, entry in PROBLEMS.entries.items() if entry.on_points]
        raise InputError(f"it needs a metric problem: {', '.join(metric_problems)}")
    else:
        values, probs = numbers(rng)
    laws = [{"values": values[i], "probs": probs[i]} for i in range(n)]
    return metric | assembled(kind, laws, (values * probs).sum(axis=1), seed, costs)


def assembled(
    kind: type[Problem], laws: list[dict[str, Any]], means: ArrayLike, seed: int, costs: str
) -> dict[str, Any]:
    """An instance with these distributions, and random costs and keys."""
    n = len(laws)
    keys, columns = kind.random_keys(np.asarray(means), stream(seed, "keys", n))
    unequal = one_of("unit", "random")(costs, "costs") == "random"
    prices = stream(seed, "costs", n).choice([1.0, 1.5, 2.0], n) if unequal else np.ones(n)
    items = [
        {"name": f"i{i + 1}", "cost": prices[i], **law}
        | {key: column[i] for key, column in columns.items()}
        for i, law in enumerate(laws)
    ]
    return {"problem": kind.name, **keys, "items": items}


def _outcome_count(outcomes: int, n: int) -> int:
    return whole(1, limits.ITEMS_TIMES_OUTCOMES // n)(outcomes, "outcomes")


def _point_count(sites: int | None, n: int, least: int) -> int:
    wanted = min(max(8, n), 50) if sites is None else sites
    return max(least, whole(1, limits.METRIC_NODES)(wanted, "locations"))


def _picks(rng: Rng, n: int, points: int, each: int) -> Floats:
    """For each item, distinct point indices."""
    return np.array([rng.choice(points, each, replace=False) for _ in range(n)], dtype=float)


@register_generator
def bernoulli(
    problem: str,
    n: int,
    seed: int = 0,
    p: float | None = None,
    costs: str = "unit",
    locations: int | None = None,
) -> dict[str, Any]:
    """0, or with chance p a value from 1 to 100. On a metric: at home, or with chance p away."""
    if p is not None and non_negative(p, "p") > 1:
        raise InputError(f"p must be from 0 to 1, not {p}")

    def chances(rng: Rng) -> Floats:
        drawn = rng.uniform(0.05, 0.6, n).round(2)
        high = drawn if p is None else np.full(n, float(p))
        return np.column_stack([1 - high, high]).round(15)

    def numbers(rng: Rng) -> Supports:
        return np.column_stack([np.zeros(n), rng.uniform(1, 100, n).round(1)]), chances(rng)

    def places(rng: Rng) -> tuple[Floats, Floats, Floats]:
        count = _point_count(locations, n, 2)
        return rng.uniform(0, SIDE, (count, 2)), _picks(rng, n, count, 2), chances(rng)

    return _assemble("bernoulli", problem, n, seed, costs, numbers, places)


@register_generator
def uniform(
    problem: str,
    n: int,
    seed: int = 0,
    outcomes: int = 3,
    costs: str = "unit",
    locations: int | None = None,
) -> dict[str, Any]:
    """Equally likely values from 1 to 100, or equally likely points in a square."""
    count = _outcome_count(outcomes, n)
    even = np.full((n, count), 1 / count)

    def places(rng: Rng) -> tuple[Floats, Floats, Floats]:
        points = _point_count(locations, n, count)
        return rng.uniform(0, SIDE, (points, 2)), _picks(rng, n, points, count), even

    def numbers(rng: Rng) -> Supports:
        return rng.uniform(1, 100, (n, count)).round(1 if count < 30 else 6), even

    return _assemble("uniform", problem, n, seed, costs, numbers, places)


@register_generator
def heavy_tailed(
    problem: str,
    n: int,
    seed: int = 0,
    tail: float = 1.5,
    family: str = "pareto",
    outcomes: int = 3,
    costs: str = "unit",
    locations: int | None = None,
) -> dict[str, Any]:
    """A Pareto law of index `tail`, or a lognormal one of σ = 1 / `tail`: lower is heavier.

    Each item's law is cut into ever rarer bins, and an outcome is the median of its bin. On a
    metric the points lie at such distances from the origin, and the farther ones are the rarer.
    """
    from scipy.special import ndtri

    count, index = _outcome_count(outcomes, n), positive(tail, "tail")
    pareto = one_of("pareto", "lognormal")(family, "family") == "pareto"
    if index < 0.1:
        raise InputError(f"tail must be at least 0.1, not {index:g}")

    def exceeded_with(chance: Floats) -> Floats:
        return chance ** (-1 / index) if pareto else np.exp(-ndtri(chance) / index)

    def bins(rng: Rng) -> tuple[Floats, Floats]:
        rarest = rng.uniform(0.1, 0.35, (n, 1)) ** min(count - 1, 4)
        edges = np.hstack([rarest ** np.linspace(0, 1, count), np.zeros((n, 1))])
        return (edges[:, :-1] + edges[:, 1:]) / 2, -np.diff(edges)

    def numbers(rng: Rng) -> Supports:
        middles, probs = bins(rng)
        return (rng.uniform(5, 15, (n, 1)) * exceeded_with(middles)).round(2), probs

    def places(rng: Rng) -> tuple[Floats, Floats, Floats]:
        points = _point_count(locations, n, count)
        radii = 10 * exceeded_with(np.sort(rng.uniform(0.005, 1, points))[::-1])
        angles = rng.uniform(0, 2 * np.pi, points)
        where = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        return where, np.sort(_picks(rng, n, points, count), axis=1), bins(rng)[1]

    return _assemble("heavy_tailed", problem, n, seed, costs, numbers, places)


@register_generator
def clustered(
    problem: str,
    n: int,
    seed: int = 0,
    clusters: int = 3,
    spread: float = 6.0,
    outcomes: int = 2,
    costs: str = "unit",
    locations: int | None = None,
) -> dict[str, Any]:
    """Points in Gaussian clusters. An item is mostly at one point, and otherwise strays."""
    count, groups = _outcome_count(outcomes, n), whole(1, limits.METRIC_NODES)(clusters, "clusters")

    def places(rng: Rng) -> tuple[Floats, Floats, Floats]:
        points = _point_count(locations, n, count)
        centres = rng.uniform(0, SIDE, (groups, 2))[np.arange(points) % groups]
        where = centres + rng.normal(0, 1, (points, 2)) * non_negative(spread, "spread")
        home = rng.uniform(0.5, 0.9, (n, 1)).round(2) if count > 1 else np.ones((n, 1))
        probs = np.hstack([home, np.repeat((1 - home) / max(1, count - 1), count - 1, axis=1)])
        return where, _picks(rng, n, points, count), probs.round(15)

    return _assemble("clustered", problem, n, seed, costs, None, places)


@register_generator
def rare_events(
    problem: str, n: int, seed: int = 0, costs: str = "unit", locations: int | None = None
) -> dict[str, Any]:
    """Adversarial: similar means, each carried by one outcome of chance from 0.001 to 0.7."""

    def chances(rng: Rng) -> Floats:
        rare = np.exp(rng.uniform(np.log(0.001), np.log(0.7), n)).round(3)
        return np.column_stack([1 - rare, rare]).round(15)

    def numbers(rng: Rng) -> Supports:
        probs, usual = chances(rng), rng.choice([0.0, 0.0, 1.0, 4.0], n)
        return np.column_stack([usual, usual + rng.uniform(5, 15, n) / probs[:, 1]]).round(1), probs

    def places(rng: Rng) -> tuple[Floats, Floats, Floats]:
        """Points on a line at every scale, so that a rare outcome can be very far."""
        count = _point_count(locations, n, 2)
        line = np.sort(np.exp(rng.uniform(0, 7, count))) * rng.choice([-1, 1], count)
        return np.column_stack([line, 0 * line]), np.sort(_picks(rng, n, count, 2)), chances(rng)

    return _assemble("rare_events", problem, n, seed, costs, numbers, places)


@register_generator
def jobs(n: int, seed: int = 0) -> dict[str, Any]:
    """The benchmark's jobs: short, U(1, 5), or with a chance from U(0.1, 0.6) long, U(10, 60)."""
    rng = stream(seed, "jobs", n)
    short, long, chance, weight = (
        rng.uniform(low, high, n) for low, high in ((1, 5), (10, 60), (0.1, 0.6), (1, 4))
    )
    items = [
        {"name": f"j{i + 1}", "weight": weight[i]}
        | {"values": [short[i], long[i]], "probs": [1 - chance[i], chance[i]]}
        for i in range(n)
    ]
    return {"problem": "completion_time", "items": items}
