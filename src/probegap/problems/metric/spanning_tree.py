"""The minimum spanning tree on items at random points (Appendix D)."""

from probegap.model.arrays import Mask
from probegap.problems.metric.connecting import Connecting
from probegap.problems.metric.on_points import METRIC_KEYS
from probegap.problems.registry import register_problem
from probegap.problems.second_stage import SecondStage


@register_problem
class SpanningTree(Connecting):
    name = "spanning_tree"
    keys = METRIC_KEYS

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        return [self.spanning_stage()]

    def printed_stage(self) -> None:
        """The printed spanning tree is the best solution."""
