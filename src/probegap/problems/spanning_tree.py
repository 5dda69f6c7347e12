"""The minimum spanning tree on items at random points (Appendix D)."""

from probegap.model.arrays import Floats, States
from probegap.problems import trees
from probegap.problems.base import register_problem
from probegap.problems.connecting import Connecting
from probegap.problems.on_points import METRIC_KEYS


@register_problem
class SpanningTree(Connecting):
    name = "spanning_tree"
    keys = METRIC_KEYS

    def stop_values(self, states: States) -> Floats:
        return trees.spanning_lengths(self.distances, self.nodes(states))

    def stop_seconds(self) -> float:
        return 1e-9 * self.n**2 + 1e-8 * self.n

    def stop_solution(self, state: States) -> list[tuple[str | int, str | int]]:
        return self.labelled(trees.spanning_edges(self.distances, self.nodes(state)))
