"""Samples as people save them, and ones that must be refused."""

import numpy as np
import pandas as pd
import pytest

import probegap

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
        ("item,value\na,1\nb,-2\n", "s.csv: row 3, item 'b': -2 is negative among samples that"),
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


def test_a_workbooks_sheet_is_chosen_by_name(tmp_path):
    with pd.ExcelWriter(file := tmp_path / "book.xlsx") as book:
        (WIDE * 2).to_excel(book, sheet_name="before", index=False)
        WIDE.to_excel(book, sheet_name="2024", index=False)
    assert supports(probegap.from_samples(file, problem="min_element", sheet="2024")) == CLEAN
    doubled = supports(probegap.from_samples(file, problem="min_element", sheet="before"))
    assert doubled == {name: [2 * value for value in CLEAN[name]] for name in NAMES}
    with pytest.raises(probegap.InputError, match="did you mean 'before'"):
        probegap.from_samples(file, problem="min_element", sheet="befor")
