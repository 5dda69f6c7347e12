"""Signals, context and the rules of probing, as a table of samples gives them."""

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.cli import main

WIDE = pd.DataFrame(
    {
        "a": [20, 22, 21, 25, 24, 23],
        "b": [31, 29, 30, 33, 28, 27],
        "size": [-512, 9999, 3, None, 1, 2],
        "hour": [1, 2, 3, 4, 5, 6],
        "site": ["east", "west", "", "east", "7", "west"],
    }
)
ASKED = {"signals": {"static": ["size", "site"]}, "context": ["hour"]}


def columns_of(instance):
    def texts(own):
        return [
            None if np.isnan(v) else own.levels[int(v)] if own.levels else v for v in own.values
        ]

    return {name: texts(own) for name, own in instance.samples.features.columns.items()}


EXPECTED = {
    "size": [-512, 9999, 3, None, 1, 2],
    "site": ["east", "west", None, "east", "7", "west"],
    "hour": [1, 2, 3, 4, 5, 6],
}


def test_features_may_be_negative_or_text_and_the_model_leaves_them_out():
    instance = probegap.from_samples(WIDE, "completion_time", **ASKED)
    assert columns_of(instance) == EXPECTED
    assert (
        instance.to_dict() == probegap.from_samples(WIDE[["a", "b"]], "completion_time").to_dict()
    )


@pytest.mark.parametrize("options", [{}, {"row_column": "task"}, {"row_column": "hour"}])
def test_in_a_long_table_a_feature_belongs_to_its_row(options):
    long = WIDE.assign(task=list("uvwxyz")).melt([*EXPECTED, "task"], var_name="item")
    shuffled = long.sample(frac=1, random_state=0)
    instance = probegap.from_samples(shuffled, "min_element", **ASKED, **options)
    order = np.argsort(columns_of(instance)["hour"])
    assert {n: [own[at] for at in order] for n, own in columns_of(instance).items()} == EXPECTED
    assert list(instance.samples.columns[instance.names.index("a")][order]) == list(WIDE.a)


def test_in_a_long_table_a_feature_may_be_listed_like_an_item():
    long = WIDE[["a", "b", "size"]].melt(var_name="item")
    instance = probegap.from_samples(long, "completion_time", signals=["size"])
    assert instance.names == ["a", "b"] and columns_of(instance)["size"][:4] == [
        -512,
        9999,
        3,
        None,
    ]


def test_numbers_that_are_read_as_text_get_a_notice_with_the_remedy(write):
    write("t.csv", "a,b,f\n2,3,0.5\n4,5,(1.5)\n6,7,2\n")
    assert "'(1.5)'" in " ".join(probegap.from_samples("t.csv", "min_element", signals="f").notices)
    mended = probegap.from_samples("t.csv", "min_element", signals="f", replace={"(1.5)": -1.5})
    assert columns_of(mended) == {"f": [0.5, -1.5, 2]}


def test_features_follow_their_rows_when_others_are_left_out(write):
    write("t.csv", "run;a;b;f\n1;2;3;0,5\n2;4;5;timeout\n3;6;7;-1,5\nAverage;4;5;\n")
    instance = probegap.from_samples("t.csv", "min_element", signals="f")
    assert columns_of(instance) == {"f": [0.5, None, -1.5]}


def test_an_item_table_may_list_only_the_signals():
    table = pd.DataFrame({"item": ["size", "site"], "cost": [2, 3], "after": [[], ["size"]]})
    options = {"signals": ["size", "site"], "hidden": "all", "item_table": table}
    instance = probegap.from_samples(WIDE, "min_element", **options)
    features = instance.samples.features
    assert features.costs == {"size": 2, "site": 3} and features.probe_rules["site"] == {
        "after": ["size"]
    }
    assert probegap.measure(instance, 5, ["adaptive_hard"]).spend[0] == 0


def test_an_item_table_gives_the_rules_and_the_model_keeps_those_it_can(write):
    write("k.csv", "item,cost,group,hidden,after\na,1,g,,\nb,2,,no,hour a\nhour,3,far,,\n")
    options = {"signals": ["hour"], "item_table": "k.csv", "limits": {"g": 1, "far": 1}}
    instance = probegap.from_samples(WIDE[["a", "b", "hour"]], "min_element", **options)
    assert [dict(item.rules) for item in instance.items] == [{"group": "g"}, {"hidden": True}]
    assert instance.rules == {"limits": {"g": 1}} and "never probes b" in " ".join(instance.notices)
    assert instance.samples.features.probe_rules["b"] == {"hidden": False, "after": ["hour", "a"]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"signals": ["sise"]}, "unknown column 'sise'.*size"),
        ({"signals": ["size"], "context": ["Size"]}, "listed twice"),
        ({"signals": {"a": ["size"]}}, "both an item and a signal"),
        ({"signals": {"hour": ["size"]}, "context": ["hour"]}, "a column that it does not show"),
        ({"signals": {"s": []}}, "at least one column"),
        ({"signals": list(WIDE)}, "nothing to choose"),
        ({**ASKED, "hidden": ["c"]}, "hidden= 'c'"),
        ({**ASKED, "limits": {"g": 1}}, "unknown group"),
        ({**ASKED, "item_table": pd.DataFrame({"item": ["a", "static"], "cost": 1})}, "row for b"),
    ],
)
def test_a_wrong_option_names_its_cause(options, message):
    with pytest.raises(probegap.InputError, match=message):
        probegap.from_samples(WIDE, "min_element", **options)


def test_a_feature_that_differs_within_a_row_is_refused():
    long = WIDE[["a", "b"]].melt(var_name="item").assign(load=range(12))
    with pytest.raises(probegap.InputError, match=r"'load' differs.*row_column"):
        probegap.from_samples(long, "min_element", context=["load"])


def test_columns_on_another_scale_get_a_notice_that_names_signals():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.normal(1, 0.1, (20, 4)) * [0.2, 300, 5e4, 6e4], columns=[*"pcxy"])
    assert "'signals=[p,c]'" in " ".join(probegap.from_samples(rows, "max_element").notices)
    for settled in ({"signals": ["p", "c"]}, {"columns": list(rows)}):
        assert "scale" not in " ".join(
            probegap.from_samples(rows, "max_element", **settled).notices
        )


def test_the_command_takes_the_same_options(write, capsys):
    write("t.csv", WIDE.rename(columns={"size": "0.10"}).to_csv(index=False))
    asked = ["signals={my tool: [0.10, site]}", "context=hour", "hidden=[a]"]
    assert main.run(["task=inspect", "samples=t.csv", *asked]) == 0
    printed = capsys.readouterr().out
    assert "Signal my tool shows 0.10 and site (text)." in printed and "Context: hour" in printed
    assert "hidden" in printed
