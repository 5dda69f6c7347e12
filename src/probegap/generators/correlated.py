"""A family with a dial for correlation, which leaves each item's own distribution as it is."""

from typing import Any

import numpy as np

from probegap.engine.outcomes import product
from probegap.generators import families
from probegap.generators.registry import register_generator
from probegap.model import limits
from probegap.model.arrays import Floats, Ints
from probegap.model.errors import InputError
from probegap.model.keys import non_negative, one_of, whole
from probegap.model.seeds import stream

MOST_LISTED, SAMPLED = 20_000, 2_000
BASES = ("heavy_tailed", "uniform", "bernoulli", "rare_events", "clustered")


def _listed(edges: list[Floats], copying: float) -> tuple[Ints, Floats]:
    """Between two neighbouring edges of any items, the shared draw leaves the items independent."""
    digits = np.indices([len(own) - 1 for own in edges]).reshape(len(edges), -1).T
    chances, cuts = np.zeros(len(digits)), np.unique(np.concatenate(edges).round(14))
    for middle, width in zip((cuts[:-1] + cuts[1:]) / 2, np.diff(cuts), strict=True):
        given = [
            (1 - copying) * np.diff(own) + copying * ((own[:-1] <= middle) & (middle < own[1:]))
            for own in edges
        ]
        chances += width * np.prod([own[d] for own, d in zip(given, digits.T, strict=True)], axis=0)
    return digits, chances


def _sampled(edges: list[Floats], copying: float, count: int, seed: int) -> tuple[Ints, Floats]:
    rng, shape = stream(seed, "scenarios"), (count, len(edges))
    draws = np.where(rng.random(shape) < copying, rng.random((count, 1)), rng.random(shape))
    digits = [np.searchsorted(own[1:-1], d, "right") for own, d in zip(edges, draws.T, strict=True)]
    return np.column_stack(digits), np.full(count, 1 / count)


@register_generator
def correlated(
    problem: str,
    n: int,
    seed: int = 0,
    correlation: float = 0.5,
    base: str = "heavy_tailed",
    rows: int | None = None,
    costs: str = "unit",
) -> dict[str, Any]:
    """The items of the family `base`, as scenarios in which they tend to be high or low together.

    Each item's outcome comes from a uniform draw. With chance √`correlation` that is a draw which
    the items share, so any two items' draws have this correlation. Every scenario is listed with
    its exact chance, unless they are too many or `rows` asks for a sample.
    """
    if non_negative(correlation, "correlation") > 1:
        raise InputError(f"correlation must be from 0 to 1, not {correlation}")
    data = getattr(families, one_of(*BASES)(base, "base"))(problem, n, seed, costs=costs)
    values, edges, copying = [], [], float(correlation) ** 0.5
    for item in data["items"]:
        order = np.argsort(item["values"], kind="stable")
        values.append(item.pop("values")[order])
        edges.append(np.append(0, np.cumsum(item.pop("probs")[order])))
    if rows is None and product(np.array([len(own) for own in values])) <= MOST_LISTED:
        digits, chances = _listed(edges, copying)
    else:
        count = whole(1, limits.ITEMS_TIMES_OUTCOMES // n)(
            SAMPLED if rows is None else rows, "rows"
        )
        digits, chances = _sampled(edges, copying, count, seed)
    table = np.column_stack([own[d] for own, d in zip(values, digits.T, strict=True)])
    return {**data, "scenarios": table, "chances": chances}
