"""Graphs for `shortest_path`. The edges take their lengths from one of the random families."""

from itertools import pairwise, product
from typing import Any

import numpy as np

from probegap.generators import families
from probegap.generators.registry import register_generator
from probegap.model import limits
from probegap.model.keys import one_of, whole
from probegap.model.seeds import stream

BASES = ("heavy_tailed", "uniform", "bernoulli", "rare_events")
NEIGHBOURS = 3


def _on_edges(edges: list[tuple[str, str]], base: str, seed: int, costs: str) -> dict[str, Any]:
    """The route leads from the first edge's start to the last one's end."""
    family = getattr(families, one_of(*BASES)(base, "base"))
    items = family("min_element", len(edges), seed, costs=costs)["items"]
    for item, (start, end) in zip(items, edges, strict=True):
        item |= {"name": f"{start}-{end}", "start": start, "end": end}
    ends = {"origin": edges[0][0], "destination": edges[-1][1]}
    return {"problem": "shortest_path", **ends, "items": items}


@register_generator
def grid_graph(
    side: int = 3, seed: int = 0, base: str = "heavy_tailed", costs: str = "unit"
) -> dict[str, Any]:
    """A square of streets with `side` crossings each way, from one corner to the opposite one."""
    side = whole(2, int((limits.ITEMS / 2) ** 0.5))(side, "side")
    edges = [
        (f"r{row}c{column}", f"r{row + down}c{column + 1 - down}")
        for row, column, down in product(range(side), range(side), (0, 1))
        if row + down < side and column + 1 - down < side
    ]
    return _on_edges(edges, base, seed, costs)


@register_generator
def layered_graph(
    layers: int = 2, width: int = 2, seed: int = 0, base: str = "heavy_tailed", costs: str = "unit"
) -> dict[str, Any]:
    """Layers of `width` nodes, with a one-way edge from each node to each of the next layer."""
    layers, width = whole(1)(layers, "layers"), whole(1)(width, "width")
    limits.within((layers - 1) * width**2 + 2 * width, limits.ITEMS, "edges")
    inner = [[f"l{layer}n{node}" for node in range(width)] for layer in range(layers)]
    edges = [edge for pair in pairwise([["s"], *inner, ["t"]]) for edge in product(*pair)]
    return _on_edges(edges, base, seed, costs) | {"directed": True}


@register_generator
def road_graph(
    towns: int = 6, seed: int = 0, base: str = "heavy_tailed", costs: str = "unit"
) -> dict[str, Any]:
    """Towns in a square, from the westmost to the eastmost. Lengths grow with the distance.

    Each town has roads to the three nearest of those that lie to its east.
    """
    towns = whole(2, limits.METRIC_NODES)(towns, "towns")
    places = stream(seed, "towns", towns).random((towns, 2))
    places = places[places[:, 0].argsort()]
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    pairs = [
        (west, west + 1 + step)
        for west in range(towns)
        for step in sorted(distances[west, west + 1 :].argsort()[:NEIGHBOURS])
    ]
    data = _on_edges([(f"t{west}", f"t{east}") for west, east in pairs], base, seed, costs)
    for item, pair in zip(data["items"], pairs, strict=True):
        item["values"] = (item["values"] * distances[pair] * 10).round(2)
    return data
