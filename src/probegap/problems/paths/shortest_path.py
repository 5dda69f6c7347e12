"""The shortest route between two nodes, where each item is an edge of random length."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.model.errors import InputError, shown, unknown
from probegap.model.instance import Instance
from probegap.model.keys import Key, flag, node_name
from probegap.problems.core.linear import LinearProblem
from probegap.problems.core.registry import register_problem
from probegap.problems.paths.graph import Graph
from probegap.runtime import cost


def _graph_of(instance: Instance) -> Graph:
    edges = [(item.keys["start"], item.keys["end"]) for item in instance.items]
    return Graph(edges, instance.keys["directed"])


@register_problem
class ShortestPath(LinearProblem):
    name = "shortest_path"
    sense = "min"
    symmetric = allows_negative = True
    keys = {"origin": Key(node_name), "destination": Key(node_name), "directed": Key(flag, False)}
    item_keys = {"start": Key(node_name), "end": Key(node_name)}

    @classmethod
    def check(cls, instance: Instance) -> list[str]:
        graph, (origin, destination) = _graph_of(instance), _ends_of(instance)
        for what, node in (("origin", origin), ("destination", destination)):
            if node not in graph.index_of:
                raise InputError(f"{what}: {unknown('node', node, graph.index_of)}")
        if not graph.reaches(origin, destination):
            one_way = ", since directed is true" * instance.keys["directed"]
            raise InputError(f"no path leads from {shown(origin)} to {shown(destination)}{one_way}")
        for item in (item for item in instance.items if item.lowest < 0 and not graph.acyclic):
            raise InputError(
                f"item {shown(item.name)}: a length must not be negative unless the graph has "
                f"directed: true and no cycle, but one can be {item.lowest:g}"
            )
        return ["The origin is the destination, so every value is 0."] * (origin == destination)

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        """A row of nodes, each joined to the next. Other edges run beside those, or skip a node."""
        n = len(means)
        last = max(1, round(math.sqrt(n)) - 1)
        starts = np.append(np.arange(last), rng.integers(0, last, n - last))
        ends = np.minimum(last, starts + 1 + (rng.random(n) < 0.2) * (np.arange(n) >= last))
        order = rng.permutation(n)
        columns = {"start": starts[order].tolist(), "end": ends[order].tolist()}
        return {"origin": 0, "destination": last}, columns

    @cached_property
    def _graph(self) -> Graph:
        return _graph_of(self.instance)

    @cached_property
    def accepts_negative(self) -> bool:
        return self._graph.acyclic

    def _places(self, values: Floats) -> Ints:
        lengths = values if self._graph.acyclic else np.maximum(values, 0.0)
        return self._graph.routes(lengths, *_ends_of(self.instance))

    def best_of_many(self, values: Floats) -> Floats:
        """Among cycles, negative lengths make the problem hard, and only the bounds ask for them.

        We then allow any edges beside the path. That changes nothing for real lengths.
        """
        beside = (values < 0) & (not self._graph.acyclic)
        return ((self._places(values) > 0) | beside).astype(float)

    def best(self, values: Floats) -> Floats:
        return self.best_of_many(values[None, :])[0]

    def solution_at(self, values: Floats) -> list[str]:
        places = self._places(values[None, :])[0]
        return self.named(np.argsort(-places, kind="stable")[: places.max()])

    def stop_seconds(self) -> float:
        nodes = len(self._graph.index_of)
        scans = 0 if self._graph.acyclic else nodes**1.5
        return cost.seconds(state_setup=1, route_arc=len(self._graph.edges) + self.n + scans / 2)


def _ends_of(instance: Instance) -> tuple[str, str]:
    return instance.keys["origin"], instance.keys["destination"]
