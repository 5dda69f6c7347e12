"""The random families and the constructions."""

import json

import pytest

import probegap
from probegap.generators import GENERATORS
from probegap.problems import PROBLEMS


@pytest.mark.parametrize("generator", ["bernoulli", "heavy_tailed", "uniform", "clustered"])
def test_families_are_seeded_small_and_round_trip(generator):
    for name, problem in PROBLEMS.entries.items():
        if generator == "clustered" and not problem.on_points:
            with pytest.raises(probegap.InputError, match="needs a metric problem"):
                probegap.generate(generator, problem=name, n=6)
            continue
        first, again, other = (
            probegap.generate(generator, problem=name, n=6, seed=s).to_dict() for s in (3, 3, 4)
        )
        assert first == again != other
        assert max(len(item["values"]) for item in first["items"]) <= 4
        assert probegap.from_dict(json.loads(json.dumps(first))).to_dict() == first


def test_generators_reject_what_they_cannot_make():
    assert "set_cover_reduction" in GENERATORS.entries
    with pytest.raises(probegap.InputError, match="did you mean 'tail'"):
        probegap.generate("heavy_tailed", problem="knapsack", n=4, tale=2)
    with pytest.raises(probegap.InputError, match="makes max_element"):
        probegap.generate("probing_gain", problem="tsp", n=4)


def test_a_generator_may_have_a_default_problem_and_be_defined_again():
    @probegap.register_generator
    def coins(n, problem="min_element", **unused):
        return {"problem": problem, "items": [{"values": [0, 1], "probs": [0.5, 0.5]}] * n}

    assert probegap.generate("coins", n=2).name == "coins min_element n=2"
    assert probegap.generate("coins", n=2, problem="max_element").problem == "max_element"

    @probegap.register_generator
    def coins(count=3):  # noqa: F811
        return {"problem": "min_element", "items": [{"values": [1], "probs": [1]}] * count}

    assert probegap.generate("coins", count=4).n == 4
