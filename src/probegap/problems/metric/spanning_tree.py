"""The minimum spanning tree on items at random points (Appendix D)."""

from probegap.engine import cost
from probegap.model.arrays import Mask
from probegap.problems.metric import trees
from probegap.problems.metric.connecting import Connecting
from probegap.problems.metric.on_points import METRIC_KEYS
from probegap.problems.registry import register_problem
from probegap.problems.second_stage import SecondStage


@register_problem
class SpanningTree(Connecting):
    name = "spanning_tree"
    keys = METRIC_KEYS

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        prim = SecondStage(
            lambda states: trees.spanning_lengths(self.distances, self.nodes(states)),
            lambda state: self.labelled(trees.spanning_edges(self.distances, self.nodes(state))),
            cost.seconds(prim_pair=self.n**2, prim_node=self.n),
        )
        return [prim]
