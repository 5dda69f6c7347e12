"""The edges of a graph as arrays, and its shortest paths for many rows of lengths."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.runtime.kernels import portable


class Graph:
    """An undirected edge is two arcs. If the arcs form no cycle, each leads to a higher node."""

    def __init__(self, edges: Sequence[tuple[str, str]], directed: bool) -> None:
        arcs = [(*edge, at) for at, edge in enumerate(edges) if edge[0] != edge[1]]
        arcs += [] if directed else [(end, start, at) for start, end, at in arcs]
        before: dict[str, list[str]] = {node: [] for edge in edges for node in edge}
        for start, end, _ in arcs:
            before[end].append(start)
        try:
            nodes, self.acyclic = list(TopologicalSorter(before).static_order()), True
        except CycleError:
            nodes, self.acyclic = list(before), False
        self.index_of = {node: at for at, node in enumerate(nodes)}
        rows = sorted((self.index_of[start], at, self.index_of[end]) for start, end, at in arcs)
        self.tails, self.edges, self.heads = np.array(rows, np.int64).reshape(-1, 3).T.copy()
        self.firsts = np.searchsorted(self.tails, np.arange(len(nodes) + 1))

    def routes(self, lengths: Floats, origin: str, destination: str) -> Ints:
        """For each row, each edge's place along a shortest path, counted from its end, or 0.

        Lengths may be negative only if the graph is acyclic.
        """
        arcs = self.firsts, self.tails, self.heads, self.edges
        ends = self.index_of[origin], self.index_of[destination]
        return _routes(np.ascontiguousarray(lengths), *arcs, *ends, self.acyclic)

    def reaches(self, origin: str, destination: str) -> bool:
        found = {self.index_of[origin]}
        waiting = list(found)
        while waiting:
            node = waiting.pop()
            later = set(self.heads[self.firsts[node] : self.firsts[node + 1]].tolist()) - found
            found |= later
            waiting += later
        return self.index_of[destination] in found


@portable
def _routes(
    lengths: Floats, firsts: Ints, tails: Ints, heads: Ints, edges: Ints, origin: int,
    destination: int, acyclic: bool,
) -> Ints:  # fmt: skip
    """Nodes are settled in their own order if that is possible, and else by Dijkstra's rule."""
    nodes = len(firsts) - 1
    places = np.zeros(lengths.shape, np.int64)
    reach, via, frontier = np.empty(nodes), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    for row in range(len(lengths)):
        reach[:] = np.inf
        reach[origin], node, waiting = 0.0, origin, 0
        while node != destination:
            for arc in range(firsts[node], firsts[node + 1]):
                head, length = heads[arc], reach[node] + lengths[row, edges[arc]]
                if length < reach[head]:
                    if reach[head] == np.inf:
                        frontier[waiting] = head
                        waiting += 1
                    reach[head], via[head] = length, arc
            if acyclic:
                node += 1
                continue
            nearest = 0
            for at in range(1, waiting):
                if reach[frontier[at]] < reach[frontier[nearest]]:
                    nearest = at
            waiting -= 1
            node = frontier[nearest]
            frontier[nearest] = frontier[waiting]
        place = 0
        while node != origin:
            place += 1
            places[row, edges[via[node]]] = place
            node = tails[via[node]]
    return places
