"""Step 5: summaries, locations and the table of items."""

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.io import empirical
from probegap.io.tables.shaping import totals
from probegap.io.tables.shaping.summaries import Evidence
from support.tables import CLEAN, HOSTS, LONG, WIDE, advised, csv, samples_of

SUMMARIES = [
    ("Total", "sum"), ("Grand Total", "mean"), ("Average", "mean"), ("avg (ms)", "mean"),
    ("Min", "min"), ("Maximum", "max"), ("Median", "median"), ("Std Dev", "std"), ("All", "sum"),
    ("StDev", "std"), ("Ø", "mean"),
]  # fmt: skip


def stacked(frame):
    return frame.stack().rename_axis([None, "item"]).reset_index(level=1, name="value")


@pytest.mark.parametrize(("name", "statistic"), SUMMARIES)
def test_a_confirmed_summary_is_left_out_wherever_it_stands(name, statistic, read):
    across = WIDE.assign(**{name: WIDE.agg(statistic, axis=1).round(2)})
    below = pd.concat([WIDE, WIDE.agg(statistic).round(2).to_frame(name).T])
    for frame in (
        across,
        stacked(across),
        stacked(across).sort_values("item", kind="stable"),
        below.reset_index(names="run"),
        below.rename(lambda at: at if at == name else f"task {chr(97 + at)}").reset_index(
            names="k"
        ),
        pd.concat([LONG, pd.DataFrame({"item": [name], "value": LONG.value.agg(statistic)})]),
    ):
        instance = read(frame)
        assert samples_of(instance) == CLEAN and name in " ".join(instance.notices)


def test_summaries_are_found_beside_gaps_and_one_another(read):
    gappy = WIDE.mask(np.eye(14, 3, dtype=bool))
    frame = gappy.assign(Total=gappy.sum(axis=1), Mean=gappy.mean(axis=1))
    assert read(frame).names == HOSTS and sorted(read(stacked(frame).dropna()).names) == HOSTS
    assert read(frame, exclude=["cork"]).names == ["bonn", "faro"]
    assert samples_of(read(csv(pd.concat([WIDE, WIDE.describe()]), index=True))) == CLEAN
    groups = [
        f"{csv(own, header=False)}{host} Total,{own.value.sum()}\n"
        for host, own in LONG.groupby("item")
    ]
    assert samples_of(read("item,value\n" + "".join(groups))) == CLEAN


def test_an_unknown_statistic_goes_with_the_summaries_above_it(read):
    days = WIDE.set_axis(pd.date_range("2026", periods=14).astype(str))
    below = WIDE.agg(["mean", "sem"]).set_axis(["Mean", "Std. error of it"])
    assert samples_of(read(csv(pd.concat([days, below]), index=True))) == CLEAN


def test_a_summary_that_names_its_item_is_checked_against_that_item(read):
    below = WIDE.agg(["mean", "median", "std"]).round(2).stack()
    lines = "".join(f"{host}_{statistic},{value}\n" for (statistic, host), value in below.items())
    assert samples_of(read(csv(LONG) + lines)) == CLEAN


@pytest.mark.parametrize("statistic", ["sum", "mean"])
def test_the_arithmetic_alone_gives_away_a_last_row_or_column(statistic, read):
    assert samples_of(read(pd.concat([WIDE, WIDE.agg([statistic]).round(3)]))) == CLEAN
    assert samples_of(read(WIDE.assign(fleet=WIDE.agg(statistic, axis=1).round(3)))) == CLEAN


@pytest.mark.parametrize("name", ["Total", "Max", "Min", "mean", "Sum", "Pro Max"])
def test_an_item_that_is_only_called_so_stays(name, read):
    frame = WIDE.rename(columns={"faro": name})
    for table in (frame, stacked(frame), stacked(frame)[1:], frame.assign(**{name: WIDE.faro + 1})):
        assert name in read(table).names
    assert read(frame.assign(Average=frame.mean(axis=1))).names == ["bonn", "cork", name]


def test_the_verdict_follows_the_arithmetic():
    weighted, parts = WIDE @ [0.5, 0.3, 0.2], WIDE.to_numpy()
    for own, verdict in [
        (WIDE.mean(axis=1).round(1), Evidence.CONFIRMED),
        (weighted, Evidence.PLAUSIBLE),
        (weighted[::-1], Evidence.REFUTED),
    ]:
        found = totals.among_columns([*HOSTS, "Average"], np.column_stack([parts, own]))
        assert found == {"Average": verdict}


@pytest.mark.parametrize(
    "frame",
    [
        WIDE.assign(Total=WIDE.sum(axis=1) + 9),
        stacked(WIDE.assign(Aggregated=WIDE.bonn[::-1].array)),
        pd.concat([LONG, pd.DataFrame({"item": ["Total"], "value": [7.0]})]),
        pd.concat([WIDE.assign(k=list("abcdefghijklmn")), WIDE[:1].assign(k="Average")]),
    ],
    ids=range(4),
)
def test_an_unconfirmed_summary_is_asked_about(frame, read):
    assert samples_of(read(frame, **advised(read.refusal(frame), "exclude"))) == CLEAN
    assert sum(map(len, samples_of(read(frame, exclude=[])).values())) > len(LONG)


@pytest.mark.parametrize(("name", "statistic"), [SUMMARIES[0], SUMMARIES[2], SUMMARIES[4]])
def test_a_summary_in_a_sorted_table_is_asked_about(name, statistic, read):
    own = WIDE.agg(statistic, axis=1).round(1).sort_values(ignore_index=True)
    frame = stacked(WIDE.assign(**{name: own}))
    assert samples_of(read(frame, **advised(read.refusal(frame), "exclude"))) == CLEAN


@pytest.mark.parametrize("frame", [LONG, WIDE], ids=["long", "wide"])
def test_a_mistyped_exclusion_is_an_error(frame, read):
    assert "did you mean 'cork'" in read.refusal(frame, exclude=["corc"])


def distance(instance):
    return probegap.measure(instance, 0, ["none"]).value[0]


DEGREE = 6_371_000 * np.pi / 180


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("item,Latitude,Longitude\na,10,5\nb,11,5\n", DEGREE),
        ("item,lng,lat,alt\na,179.5,0,9\nb,-179.5,0,700\n", DEGREE),
        ("item,lon,lat\na,0,60\nb,180,60\n", 60 * DEGREE),
        ("item,lon,lat\na,359,0\nb,1,0\n", 2 * DEGREE),
        ("item,lat,lon\na,0°30' S,7 E\nb,0.5 N,7 E\n", DEGREE),
        ("item,x (deg),y (deg)\na,5,10\nb,5,11\n", DEGREE),
        ("item,lon,lat,z\na,5,10,20\nb,5,10,50\n", 30),
        ("item,lat,ns,lon,ew\na,0.5,S,7,W\nb,0.5,N,7,W\n", DEGREE),
        ("item,lat,ns,lon,ew\na,0,N,0.5,E\nb,0,N,0.5,W\n", DEGREE),
        ("item,Lat N/S,Lon E/W\na,0.5S,7.5E\nb,0.5N,7.5E\n", DEGREE),
        ("item,lat (rad),lon (rad)\na,0.25,1\nb,0.5,1\n", 6_371_000 / 4),
        ("item,latitudeE7,longitudeE7\na,100000000,5\nb,110000000,5\n", DEGREE),
        ("item,x,y,z\na,1,1,1\nb,3,4,7\n", 7),
        ("item,x,y,z\na,1,1,\nb,4,5,\n", 5),
        ("item,x (m),y (km)\na,0,0\nb,3000,4\n", 5000),
    ],
)
def test_distances_follow_the_coordinates(text, expected, read, tmp_path):
    instance = read(text, "spanning_tree")
    probegap.save(instance, tmp_path / "saved.yaml")
    saved = probegap.load(tmp_path / "saved.yaml")
    assert distance(instance) == distance(saved) == pytest.approx(expected)


def test_fixes_on_both_sides_of_the_date_line_are_cut_and_observed_as_neighbours(read):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"item": ["a", "b"] * 20, "lat": [0, 1] * 20})
    frame["lon"] = (rng.normal(0, 0.001, 40) + 360) % 360 - 180
    instance = read(frame, "spanning_tree", support=1)
    for model in (instance, empirical.uncut(instance)):
        assert distance(model) == pytest.approx(DEGREE, rel=1e-4)
    held_out = probegap.holdout(instance, 1, ["full_information"]).held_out[0]
    assert held_out == pytest.approx(DEGREE, rel=1e-4)
    with pytest.raises(probegap.InputError, match="longitude first"):
        probegap.policy(instance, 1).decide({"a": [0, 179]})


FIXES = "a,59.9112,10.7531\na,59.9127,10.7514\nb,59.9203,10.7648\nb,59.9215,10.7622\n"


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (f"vehicle,lat,lon\n{FIXES}", "item_column"),
        (f"item,y,x\n{FIXES}", "unit"),
        (f"item,lat,lon\n{FIXES}a,0,0\n", "missing"),
        (f"item,lat,lon\n{FIXES}a,-200,-200\n", "missing"),
        (f"item,from_lat,from_lon,to_lat,to_lon\n{FIXES}", "columns"),
    ],
    ids=range(5),
)
def test_doubtful_locations_are_asked_about(text, option, read):
    options = advised(read.refusal(text, problem="tsp"), option)
    clean = read(f"item,lat,lon\n{FIXES}", "tsp")
    assert read(text, "tsp", **options).to_dict() == clean.to_dict()


def test_a_total_of_coordinates_is_no_place_but_max_may_be(read):
    places = "item,x,y\n" + "a,10,20\nb,30,70\n" * 3
    assert read(places + "Total,120,270\n", "tsp").names == ["a", "b"]
    assert read(places + "Max,30,45\n", "tsp").names == ["a", "b", "Max"]


def test_coordinates_on_another_scale_are_not_called_missing(read):
    text = "item,lat,lon\na,5954.67,1045.18\nb,5955.21,1045.88\n"
    assert "in decimal degrees" in read.refusal(text, problem="tsp")


def test_an_item_table_gives_a_wide_table_its_keys(read, tmp_path):
    (file := tmp_path / "items.csv").write_text(
        "Item;Size;Cost;owner\nfaro;3 GB;0,5;x\ncork;500 MB;2;y\nbonn;1 GB;1;z\noban;1 GB;1;z\n"
    )
    instance = read(WIDE.add_suffix(" (ms)"), "knapsack", capacity=3, item_table=file)
    assert [(item.cost, item.keys["size"]) for item in instance.items] == [
        (1, 1),
        (2, 0.5),
        (0.5, 3),
    ]
    assert "oban" in " ".join(instance.notices) and "owner" in " ".join(instance.notices)
    file.write_text("item,covers\nbonn,x;y\ncork,y;z\nfaro,z;x\n")
    assert list(read(WIDE, "covering", item_table=file).items[1].keys["covers"]) == ["y", "z"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"item": HOSTS[:2], "cost": 2}, "no row for faro"),
        ({"item": [*HOSTS, "faro"], "cost": [2, 2, 2, 3]}, "'faro' has two values of cost"),
        ({"item": HOSTS, "cost": [2, 2, 5]}, "'faro' has cost 5 here, but 2"),
        ({"item": HOSTS, "cost": [2, 2, -1]}, "cost must not be negative"),
        ({"item": HOSTS, "price": 2}, "none of the columns cost"),
        ({"host": HOSTS, "cost": 2}, "no column is named 'item'"),
    ],
)
def test_a_wrong_item_table_names_the_cause(table, message, read):
    assert message in read.refusal(LONG.assign(cost=2), item_table=pd.DataFrame(table))
