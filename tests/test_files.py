"""Files as people save them, and files that must be refused."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import yaml

import probegap
from probegap.model import limits

NAMES = ["Zürich", "NA", "007", "no"]
WIDE = pd.DataFrame(np.random.default_rng(0).lognormal(5, 1.5, (12, 4)).round(2), columns=NAMES)
LONG = WIDE.melt(var_name="item")
CLEAN = {name: sorted(WIDE[name]) for name in NAMES}


def csv(frame, **options):
    return frame.to_csv(**{"index": False, **options})


SAVED = {
    "plain": lambda f: csv(f).encode(),
    "bom": lambda f: csv(f).encode("utf-8-sig"),
    "utf-16 tabs": lambda f: csv(f, sep="\t").encode("utf-16"),
    "utf-16 unmarked": lambda f: csv(f).encode("utf-16-le"),
    "windows": lambda f: csv(f, lineterminator="\r\n").encode("cp1252"),
    "old mac": lambda f: csv(f, lineterminator="\r").encode(),
    "decomposed accents": lambda f: csv(f).replace("ü", "u\u0308").encode(),
    "semicolons": lambda f: csv(f, sep=";", decimal=",").encode(),
    "quoted commas": lambda f: csv(f, decimal=",").encode(),
    "thousands": lambda f: csv(f, float_format="{:,.2f}".format).encode(),
    "sep line": lambda f: ("sep=|\n" + csv(f, sep="|")).encode(),
    "title": lambda f: ("Latency, by host\n\n" + csv(f)).encode(),
    "padded title": lambda f: ("Latency;;;\n" + csv(f, sep=";", decimal=",")).encode(),
    "empty rows": lambda f: csv(f).replace("\n", "\n\n,\n").encode(),
    "spaces": lambda f: csv(f).replace(",", " , ").replace("item", "ITEM").encode(),
    "trailing commas": lambda f: csv(f).replace("\n", ",\n").encode(),
    "index": lambda f: csv(f.sample(frac=1, random_state=0), index=True).encode(),
    "index twice": lambda f: csv(f.reset_index(names="Unnamed: 0"), index=True).encode(),
    "dates": lambda f: csv(f.assign(when=pd.date_range("2024", periods=len(f)))).encode(),
    "footer": lambda f: (csv(f) + "\nExported by the lab\n").encode(),
}


def supports(instance):
    return {item.name: list(item.values) for item in instance.items}


def from_text(tmp_path, text, problem="min_element", **options):
    (tmp_path / "s.csv").write_text(text)
    return probegap.from_samples(tmp_path / "s.csv", problem=problem, **options)


@pytest.mark.parametrize("frame", [LONG, WIDE], ids=["long", "wide"])
@pytest.mark.parametrize("form", [*SAVED, "xlsx", "parquet", "frame"])
def test_saved_samples_equal_clean_ones(form, frame, tmp_path):
    source = frame if form == "frame" else tmp_path / "samples"
    if form == "xlsx":
        frame.to_excel(source := source.with_suffix(".xlsx"), startrow=2)
    elif form == "parquet":
        frame.to_parquet(source)
    elif form != "frame":
        source.write_bytes(SAVED[form](frame))
    instance = probegap.from_samples(source, problem="min_element")
    assert supports(instance) == CLEAN
    assert any("Windows-1252" in notice for notice in instance.notices) == (form == "windows")


@pytest.mark.parametrize(
    ("text", "message", "option"),
    [
        ('a,b\n"1,234",5\n7,8\n', "decimal=point", {"decimal": "point"}),
        (
            "host,ms\na,1\na,2\nb,3\n",
            "item_column=host",
            {"item_column": "host", "value_column": "ms"},
        ),
        ("item,ms\na,1\nb,3\n", "value_column=", {"value_column": "ms"}),
        ("value,cost\n7,1\n3,1\n", "item_column=", {"columns": ["value"]}),
        ("x1,x2\na,b\n7,2\n3,4\n", "header_row=", {"header_row": 2}),
        ("1.5,2.5\n7,2\n3,4\n", "header_row=", {"header_row": 1}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, message, option, tmp_path):
    with pytest.raises(probegap.InputError, match=message):
        from_text(tmp_path, text)
    assert from_text(tmp_path, text, **option).n >= 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,value\na,1\nb,-2\n", "s.csv: row 3, item 'b': value must not be negative"),
        ("a,b\n1,2\n3,inf\n", "row 3, item 'b': a sample must be finite"),
        ("a,b\n1,2\n3,oops\n5,6\n", "row 3, column 'b': 'oops' is not a number"),
        ("item,value\na,1,5\nb,2,5\n", "more cells than the header"),
        ("item,value,cost\na,1,1\na,2,3\n", "item 'a' has two values of cost"),
        ("item,value\na,1\nb,\n", "item 'b' has no samples"),
        ('item,value\n"a,1\nb,2\n', "quote is never closed"),
        ("a,a\n1,2\n7,3\n", "two columns are named 'a'"),
        ("a;b\n1.5;2,5\n", "use one decimal mark"),
        ("", "no samples"),
    ],
)
def test_bad_samples_name_the_place_and_cause(text, message, tmp_path):
    with pytest.raises(probegap.InputError, match=message):
        from_text(tmp_path, text)


def test_notices_count_missing_few_and_correlated_samples(tmp_path):
    notices = " ".join(from_text(tmp_path, "a,b\n1,NA\n4,\n2,5\n").notices)
    assert "2 missing samples" in notices and "Very few samples" in notices
    noise = pd.DataFrame(np.random.default_rng(1).random((200, 6)), columns=list("abcdef"))
    assert not probegap.from_samples(noise, problem="max_element").notices
    (notice,) = probegap.from_samples(
        noise.assign(f=noise.a + noise.f), problem="max_element"
    ).notices
    assert "1 of 15 pairs" in notice and "a and f" in notice


def test_cutting_keeps_the_mean_and_spares_the_elements():
    frame = pd.DataFrame({"item": "a", "value": [8.0, 1, 2, 3, 4, 5, 6, 7, 9], "weight": 2})
    cut = probegap.from_samples(frame, problem="completion_time", support=3)
    assert supports(cut) == {"a": [2, 5, 8]} and cut.items[0].keys == {"weight": 2}
    assert "cut to 3" in probegap.measure(cut, 1, ["none"]).detail[0]
    assert len(probegap.from_samples(frame, problem="max_element", support=3).items[0].values) == 9


def test_locations_become_centroids():
    xs = [-1, 1, 99, 101, 100, 100]
    frame = pd.DataFrame({"item": ["a"] * 6 + ["b"], "x": [*xs, 50], "y": [0, 0, 0, 0, 1, -1, 0]})
    data = probegap.from_samples(frame, problem="k_median", k=1, support=2).to_dict()
    first = data["items"][0]
    places = {
        tuple(data["points"][v]): p for v, p in zip(first["values"], first["probs"], strict=True)
    }
    assert places == pytest.approx({(0, 0): 1 / 3, (100, 0): 2 / 3})


INSTANCE = """\
Problem: Knapsack
capacity: 1e1
items:
- &first {name: 007, size: 4, values: [20, 0], probs: [1e-3, 0.999]}
- {<<: *first, name: no, cost: 2}
- {name: Zürich, size: 1, values: [3, 3, 9], probs: [0.5, 0.5, 0]}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_instance_files_keep_names_and_read_numbers(encoding, tmp_path):
    (tmp_path / "i.yaml").write_bytes(INSTANCE.replace("\n", "\r\n").encode(encoding))
    instance = probegap.load(tmp_path / "i.yaml")
    rare = {"size": 4, "values": [0, 20], "probs": [0.999, 0.001]}
    assert instance.to_dict()["items"] == [
        {"name": "007", "cost": 1, **rare},
        {"name": "no", "cost": 2, **rare},
        {"name": "Zürich", "cost": 1, "size": 1, "values": [3], "probs": [1]},
    ]
    for name in ("again.yaml", "again.json"):
        probegap.save(instance, tmp_path / name)
        assert probegap.load(tmp_path / name).to_dict() == instance.to_dict()


def broken(item=None, **keys):
    good = {"name": "a", "values": [0, 1], "probs": [0.5, 0.5]}
    return yaml.safe_dump({"problem": "max_element", "items": [good | (item or {})], **keys})


ALIASES = "a0: &a0 [1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (broken({"probs": [0.5, 0.4]}), "i.yaml: item 'a': probs must sum to 1, but sum to 0.9"),
        (broken({"probs": [1]}), "2 values but 1 probs"),
        (broken({"values": [-1, 1]}), "item 'a': values must not be negative"),
        (broken({"cost": float("nan")}), "item 'a': cost must be finite"),
        (broken({"cost": True}), "cost must be a number"),
        (broken({"cots": 1}), "did you mean 'cost'"),
        (broken(selection="prob"), "did you mean 'probed'"),
        (broken(problem="knapsack"), "capacity is missing"),
        (broken(format=2), "newer than this probegap"),
        (broken(items=[]), "at least one item"),
        (broken(problem="tsp"), "either points or distances"),
        (
            broken(problem="tsp", points=[[0, 0]]),
            "item 'a': values must be point indices from 0 to 0",
        ),
        (broken(problem="tsp", distances=[[0, 1], [2, 0]]), "must be symmetric"),
        (broken() + "problem: tsp\n", "given twice"),
        ("items: [", "not valid YAML"),
        (ALIASES, "once aliases are expanded"),
        ("a: &a [*a]", "refers to nothing complete"),
        ("[" * 50 + "]" * 50, "levels deep"),
        ("[" * 100_000, "levels deep|nesting depth"),
    ],
    ids=lambda text: re.sub(r"\W+", "_", text[-30:]),
)
def test_bad_instances_name_the_file_item_and_cause(text, message, tmp_path):
    (tmp_path / "i.yaml").write_text(text)
    with pytest.raises(probegap.InputError, match=message):
        probegap.load(tmp_path / "i.yaml")


def test_limits_refuse_before_reading(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(limits.INSTANCE_FILE_BYTES + 1)
    with pytest.raises(probegap.InputError, match="larger than the limit"):
        probegap.load(tmp_path / "huge.json")
    (tmp_path / "many.json").write_text(
        json.dumps({"problem": "tsp", "items": [{}] * (limits.ITEMS + 1)})
    )
    with pytest.raises(probegap.InputError, match="too many items"):
        probegap.load(tmp_path / "many.json")


def test_a_broken_triangle_is_used_with_a_notice():
    items = [{"values": [point], "probs": [1]} for point in (0, 2)]
    instance = probegap.from_dict(
        {"problem": "spanning_tree", "distances": [[0, 1, 9], [1, 0, 1], [9, 1, 0]], "items": items}
    )
    assert (
        "triangle" in instance.notices[0] and probegap.measure(instance, 0, ["none"]).value[0] == 9
    )
