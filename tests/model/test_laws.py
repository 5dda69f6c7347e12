"""Items with continuous laws: their cuts, and the brackets around the optima on the uncut laws."""

import math

import numpy as np
import pytest
from scipy import stats

import probegap
from probegap.cli import main

OPTIMA = ["best_set", "adaptive_hard", "adaptive_soft"]
UNIFORM, EXPONENTIAL = {"name": "uniform"}, {"name": "expon"}


def of_laws(problem, *laws, **keys):
    return probegap.from_dict({"problem": problem, "items": [{"law": law} for law in laws], **keys})


def pareto_against_its_mean(index):
    """E max(X, m) = m + E(X − m)⁺."""
    mean = index / (index - 1)
    return mean + mean ** (1 - index) / (index - 1)


@pytest.mark.parametrize("support", [1, 2, 5, 32])
@pytest.mark.parametrize(
    ("problem", "laws", "terms", "truth"),
    [
        ("max_element", [UNIFORM] * 3, {"budget": 3}, 3 / 4),
        ("max_element", [EXPONENTIAL] * 3, {"budget": 3}, 11 / 6),
        ("min_element", [EXPONENTIAL] * 3, {"budget": 3}, 1 / 3),
        ("min_element", [EXPONENTIAL] * 2, {"budget": 1}, 1 - 1 / math.e),
        ("max_element", [UNIFORM] * 2, {"budget": 1, "price": 0.1}, 5 / 8 - 0.1),
        # The shorter of two jobs counts twice: E(X + Y + min) = 5/2.
        ("completion_time", [EXPONENTIAL] * 2, {"budget": 2}, 5 / 2),
        *(
            (
                "max_element",
                [{"name": "pareto", "b": b}] * 2,
                {"budget": 1},
                pareto_against_its_mean(b),
            )
            for b in (1.05, 1.5, 3)
        ),
    ],
)
def test_a_bracket_holds_the_closed_form(problem, laws, terms, truth, support):
    instance = of_laws(problem, *laws, support=support)
    for row in probegap.measure(instance, solvers=OPTIMA[:2], **terms).itertuples():
        assert row.method == "bracket" and row.ci_low <= truth <= row.ci_high
        assert row.value == pytest.approx(row.ci_low if row.sense == "max" else row.ci_high)
        if support == 32 and laws[0].get("b") != 1.05:
            assert row.ci_high < 1.003 * row.ci_low


def test_at_a_price_the_bracket_holds_the_gain_of_a_second_probe():
    """That probe pays only where the first value is within 1/2 − √0.2 of 1/2."""
    least = math.sqrt(0.2)
    truth = 5 / 8 - 0.1 + 2 * ((0.5**3 - least**3) / 6 - 0.1 * (0.5 - least))
    fixed, adaptive = probegap.measure(
        of_laws("max_element", UNIFORM, UNIFORM, support=64), None, OPTIMA[:2], price=0.1
    ).itertuples()
    assert fixed.ci_high < adaptive.ci_low <= truth <= adaptive.ci_high and fixed.gap_hard_low > 1


def on_a_grid(instance, count):
    """Equally likely points at the middles of their quantiles, which no code of ours chose."""
    data = instance.to_dict()
    for item in data["items"]:
        law = item.pop("law")
        middles = (np.arange(count) + 0.5) / count
        item |= {
            "values": getattr(stats, law.pop("name"))(**law).ppf(middles),
            "probs": [1 / count] * count,
        }
    return probegap.from_dict({key: data[key] for key in data.keys() - {"support"}})


@pytest.mark.parametrize(
    "problem",
    ["max_element", "min_element", "knapsack", "completion_time", "covering", "shortest_path"],
)
def test_coarse_brackets_hold_a_fine_grids_values_and_gaps(problem):
    instance = probegap.generate(
        "continuous", problem=problem, n=3, family="uniform", support=3, seed=2
    )
    coarse, fine = (
        probegap.measure(own, 1.5, OPTIMA) for own in (instance, on_a_grid(instance, 40))
    )
    assert set(coarse.method) == {"bracket"} and "uncut laws" in coarse.detail[0]
    assert fine.value.between(coarse.ci_low, coarse.ci_high).all()
    for gap in ("gap_hard", "gap_soft"):
        assert fine[gap].between(coarse[f"{gap}_low"], coarse[f"{gap}_high"]).all()
    assert (coarse.gap_soft_low[2], coarse.gap_soft_high[2]) == (
        1,
        1,
    ) and coarse.gap_soft_low.min() >= 1


@pytest.mark.parametrize("problem", ["max_element", "min_element"])
@pytest.mark.parametrize(("support", "width"), [(4, 1.3), (32, 1.003)])
def test_six_lognormal_items_are_bracketed_closely(problem, support, width):
    instance = probegap.generate("continuous", problem=problem, n=6, tail=1, support=support)
    table = probegap.measure(instance, 3, OPTIMA)
    assert (table.ci_high < width * table.ci_low).all()


def test_other_rows_say_that_they_are_for_the_cut_model():
    linear, other = (
        probegap.measure(
            probegap.generate("continuous", problem=name, n=3, support=3), 1, ["greedy", "best_set"]
        )
        for name in ("knapsack", "makespan")
    )
    assert list(linear.method) == ["exact", "bracket"] and set(other.method) == {"exact"}
    assert all("cut model only" in detail for detail in (linear.detail[0], *other.detail))


def test_a_policy_reads_a_value_by_its_bin_and_so_earns_its_value_on_the_real_law():
    instance = probegap.generate("continuous", problem="max_element", n=4, tail=1, support=3)
    policy, item = probegap.policy(instance, 2, "adaptive_soft"), instance.items[0]
    for low, mean, high in zip(item.law.edges, item.values, item.law.edges[1:], strict=False):
        moves = {policy.next({item.name: value}) for value in (low, mean, high * (1 - 1e-9))}
        assert len(moves) == 1
    assert len({policy.next({item.name: value}) for value in item.values}) > 1


def test_a_law_keeps_its_mean_and_is_saved_as_a_law(tmp_path):
    law = {"name": "gamma", "a": 0.5, "loc": 2, "scale": 3}
    items = [{"name": "a", "law": law, "copies": 2}, {"values": [1], "probs": [1]}]
    instance = probegap.from_dict({"problem": "min_element", "items": items})
    assert (
        instance.items[1].mean == pytest.approx(3.5, rel=1e-9)
        and len(instance.items[1].values) == 16
    )
    probegap.save(instance, file := tmp_path / "laws.yaml")
    assert "gamma" in file.read_text() and "format: 3" in file.read_text()
    assert probegap.load(file).to_dict() == instance.to_dict()
    assert len(probegap.load(file, support=5).items[0].values) == 5


@pytest.mark.parametrize(
    ("law", "message"),
    [
        ({"name": "lognormal", "s": 1}, "did you mean 'lognorm'"),
        ({"name": "poisson", "mu": 1}, "not continuous"),
        ({"name": "lognorm"}, "needs the parameter s"),
        ({"name": "lognorm", "s": 1, "sigma": 1}, "unknown parameter of lognorm 'sigma'"),
        ({"name": "lognorm", "s": -1}, "no valid shape"),
        ({"name": "lognorm", "s": "wide"}, "s of lognorm must be a number"),
        ({"name": "expon", "scale": 0}, "must be above 0"),
        ({"name": "pareto", "b": 1}, "no finite mean"),
        ({"name": "norm", "loc": 100}, "as low as -inf"),
        ({"name": "uniform", "loc": -1, "scale": 9}, "as low as -1"),
        ({"name": "uniform", "loc": 1e20}, "too narrow"),
        ("expon", "law must be as in"),
    ],
)
def test_a_bad_law_is_refused_with_its_cause(law, message):
    with pytest.raises(probegap.InputError, match=message):
        of_laws("completion_time", law)


def test_a_law_does_not_go_with_values_or_points():
    with pytest.raises(probegap.InputError, match="give only one"):
        probegap.from_dict({"problem": "max_element", "items": [{"law": UNIFORM, "values": [1]}]})
    with pytest.raises(probegap.InputError, match="cannot have a law"):
        of_laws("tsp", UNIFORM, points=[[0, 0]])


def test_a_plug_in_keeps_its_own_keys_and_gets_a_bracket_only_where_one_is_proven():
    @probegap.register_problem
    class Doubled(probegap.Problem):
        name, sense, linear_in_values = "doubled", "max", True

        def stop_values(self, states):
            return 2 * self.known(states).max(axis=1)

    bounded, unbounded = (
        probegap.measure(of_laws("doubled", law, law), 2, ["best_set"]).iloc[0]
        for law in (UNIFORM, {"name": "pareto", "b": 1.5})
    )
    assert bounded.ci_low < 4 / 3 < bounded.ci_high and unbounded.method == "exact"
    Doubled.keys, Doubled.item_keys = (
        {key: probegap.Key(lambda v, _: v)} for key in ("support", "law")
    )
    item = {"law": "common", "values": [1], "probs": [1]}
    own = probegap.from_dict({"problem": "doubled", "support": "wide", "items": [item]}).to_dict()
    assert (own["format"], own["support"], own["items"][0]["law"]) == (1, "wide", "common")


def test_the_commands_support_cuts_the_laws_of_a_file_or_a_generator(
    write, without_figures, capsys
):
    write("laws.yaml", "problem: max_element\nitems: [{law: {name: expon}, copies: 2}]")
    write("plain.yaml", "problem: max_element\nitems: [{values: [1], probs: [1]}]")
    quiet = "budget=1", "solvers=[best_set]", "debug=true"
    for at, source in enumerate(
        ["instance=laws.yaml", "generator=continuous problem=knapsack n=3"]
    ):
        assert main.run(["-m", *source.split(), "support=2,8", *quiet, f"out={at}"]) == 0
        coarse, fine = probegap.read_results(str(at)).itertuples()
        assert coarse.support == 2 and coarse.ci_low <= fine.ci_low < fine.ci_high < coarse.ci_high
    assert "proven for the uncut laws" in capsys.readouterr().out
    assert main.run(["instance=plain.yaml", "support=2", "budget=1"]) == 2
    assert "no item has a law" in capsys.readouterr().err
