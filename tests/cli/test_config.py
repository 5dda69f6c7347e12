"""A Hydra user's habits work, and so do the short spellings."""

from probegap.cli.units import Planner
from support.commands import request_of


def test_a_parameter_goes_only_to_the_generators_that_have_it():
    words = ["-m", "generator=bernoulli,heavy_tailed", "problem=knapsack", "tail=1,2", "budget=1,2"]
    units = Planner(request_of(*words)).units()
    assert [(unit.labels.get("tail"), len(unit.steps)) for unit in units] == [
        (None, 12),
        (1, 12),
        (2, 12),
    ]
