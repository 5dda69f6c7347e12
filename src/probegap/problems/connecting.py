"""What trees and tours share: Appendix D's cut LP, its rounding, and the joined tree.

The LP asks every cut between items k and l to carry 1 − z(k) − z(l). It is stated over items and
points together. On shortest-path distances a point carries no requirement and can be split off at
no cost (Goemans and Bertsimas's parsimonious property), so it is solved over the items alone.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.kernels import kernel
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.metric import shortest_paths
from probegap.problems import trees
from probegap.problems.base import Payoff, Rounding, Stage
from probegap.problems.on_points import OnPoints
from probegap.problems.programs import Program, Solved, round_at

VIOLATED = 1e-9


class Connecting(OnPoints):
    lp_factor = 4

    def realised(self, solution: Any, values: Floats) -> float:
        return sum(self.realised_distance(a, b, values) for a, b in solution)

    def labelled(self, edges: list[trees.Edge]) -> list[tuple[str | int, str | int]]:
        return [(self.label(a), self.label(b)) for a, b in edges]

    def gain_caps(self) -> Floats:
        return self.link_caps() * (self.n - 1)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        # Rooted at any item, a tree gives every other item a link of its own.
        nearest = self.nearest_neighbours()
        yield "each item's nearest neighbour", float(nearest.sum() - nearest.min())

    def lp_seconds(self) -> float:
        return 0.01 + 1e-6 * self.n**4 + 3e-9 * (self.n + self.point_count) ** 3

    @cached_property
    def _paths(self) -> Floats:
        return shortest_paths(self.distances)[self.point_count :, self.point_count :]

    def _cut_lp(self, budget: float) -> Solved:
        """Columns: how far each item is probed, then each edge."""
        n = self.n
        first, second = np.triu_indices(n, 1)
        program = Program(np.append(np.zeros(n), self._paths[first, second]))
        program.limit(np.arange(n), self.outcomes.costs, budget)
        added: set[tuple[bytes, int, int]] = set()
        while True:
            solved, before = program.solve(), len(added)
            probed, carried = solved.x[:n], np.zeros((n, n))
            carried[first, second] = carried[second, first] = solved.x[n:]
            for inside in _minimum_cuts(carried):
                crossing = n + np.flatnonzero(inside[first] != inside[second])
                a, b = (int(np.where(side, probed, np.inf).argmin()) for side in (inside, ~inside))
                violation = 1 - probed[a] - probed[b] - solved.x[crossing].sum()
                if violation > VIOLATED and (inside.tobytes(), a, b) not in added:
                    added.add((inside.tobytes(), a, b))
                    program.require(np.append(crossing, [a, b]), 1.0, 1.0)
            if len(added) == before:
                return solved

    def lp_bound(self, budget: float) -> float:
        return self._cut_lp(budget).bound

    def junctions(self) -> Ints:
        return np.zeros(0, np.int64)

    def _unprobed_tree(self, probed: Mask) -> tuple[list[trees.Edge], float]:
        """Edges between places, and their length."""
        rest = np.flatnonzero(~probed)
        places = np.append(rest, self.n + np.arange(len(self.junctions())))
        nodes = np.append(self.unprobed_nodes[rest], self.junctions())
        distances = self.between(nodes, nodes)
        edges = trees.goemans_williamson(distances, len(rest))
        length = float(sum(distances[edge] for edge in edges))
        return [(int(places[a]), int(places[b])) for a, b in edges], length

    def rounding(self, budget: float) -> Rounding:
        solved = self._cut_lp(budget)
        probed = round_at(solved.x[: self.n], 1 / 4, self.outcomes.costs, 4 * budget)
        return Rounding(probed, solved.bound, self._unprobed_tree(probed)[1])

    def joined_tree(self, state: States, unprobed_tree: list[trees.Edge]) -> list[trees.Edge]:
        """The probed items' spanning tree, the unprobed tree, and the shortest link between."""
        nodes, seen = self.nodes(state), state != self.outcomes.counts
        probed, rest = np.flatnonzero(seen), np.flatnonzero(~seen)
        own = trees.spanning_edges(self.distances, nodes[probed]) if len(probed) else []
        edges = [(int(probed[a]), int(probed[b])) for a, b in own] + unprobed_tree
        if len(probed) and len(rest):
            a, b = divmod(int(self.between(nodes[probed], nodes[rest]).argmin()), len(rest))
            edges.append((int(probed[a]), int(rest[b])))
        return edges

    def paper_stage(self, rounding: Rounding) -> Stage:
        probed = rounding.probed
        fixed, fixed_length = self._unprobed_tree(probed)
        links = self.distances[:, self.unprobed_nodes[~probed]].min(axis=1, initial=np.inf)

        def values(states: States) -> Floats:
            nodes = np.ascontiguousarray(self.nodes(states)[:, probed])
            link = links[nodes].min(axis=1) if 0 < probed.sum() < self.n else 0.0
            return trees.spanning_lengths(self.distances, nodes) + fixed_length + link

        return Stage(
            [Payoff(values, probed, 2e-9 * self.n**2 + 1e-7)],
            lambda problem, state: problem.labelled(problem.joined_tree(state, fixed)),
            "the probed and unprobed trees, joined by their shortest link",
        )


@kernel
def _minimum_cuts(capacity: Floats) -> Mask:
    """Gusfield's n − 1 maximum flows, whose cuts include a minimum one for every pair."""
    n = len(capacity)
    cuts, partner = np.zeros((n - 1, n), np.bool_), np.zeros(n, np.int64)
    queue, came_from = np.empty(n, np.int64), np.empty(n, np.int64)
    for source in range(1, n):
        residual, sink = capacity.copy(), partner[source]
        while True:
            came_from[:] = -1
            queue[0], came_from[source], head, tail = source, source, 0, 1
            while head < tail and came_from[sink] < 0:
                for other in range(n):
                    if came_from[other] < 0 and residual[queue[head], other] > 1e-13:
                        came_from[other], queue[tail] = queue[head], other
                        tail += 1
                head += 1
            if came_from[sink] < 0:
                break
            flow, node = np.inf, sink
            while node != source:
                flow, node = min(flow, residual[came_from[node], node]), came_from[node]
            node = sink
            while node != source:
                residual[came_from[node], node] -= flow
                residual[node, came_from[node]] += flow
                node = came_from[node]
        for other in range(n):
            cuts[source - 1, other] = came_from[other] >= 0
            if other > source and came_from[other] >= 0 and partner[other] == sink:
                partner[other] = source
    return cuts
