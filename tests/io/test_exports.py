"""What other tools write: ARFF, nested lists, files with no header, and schedulers' logs."""

import json

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.cli import main
from support.tables import CLEAN, HOSTS, LONG, WIDE, advised, csv, samples_of

ARFF = r"""% A comment, with a ' in it.
@RELATION 'two runs'

@ATTRIBUTE item {'a, b', "it\'s", '?', c}  % Another.
@attribute 'value' NUMERIC
@attribute note string
@DATA
'a, b', 1.5, '100% fine'
% Between the rows.
"it\'s",2e1,x  % After one.
'?', 3, ?
c, ?, ''
c,4.125,y
{1 7, 2 'x, y'}
{0 c}
"""
EPOCH = 1_772_323_200
NAMED = {"item_column": "name", "value_column": "data"}


def listed(entries):
    return json.dumps([{"name": host, "data": entries(CLEAN[host])} for host in HOSTS])


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_arff_is_read_with_its_quotes_comments_unknowns_and_sparse_rows(ending, read):
    found = samples_of(read(ARFF.replace("\n", ending), name="s.txt"))
    assert found == {"a, b": [1.5, 7], "it's": [20], "?": [3], "c": [4.125, 0]}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("c, 1", "row 16 has 2 cells for 3 attributes"),
        ("'c, 1, x", "row 16: a quote is never closed"),
        ("c, 1, x, {5}", "row 16 has a weight"),
        ("{3 1}", "row 16: '3 1' is not a position and a value"),
        ("c, slow, x", "row 16, column 'value'"),
    ],
)
def test_a_wrong_row_of_arff_is_refused_by_its_line(row, words, read):
    assert words in read.refusal(ARFF + row)


@pytest.mark.parametrize(
    "entries",
    [
        lambda own: [own[:7], own[7:]],
        lambda own: [own[at : at + 2] for at in range(0, 14, 2)],
        lambda own: [[own[:3], own[3:5]], [own[5:]], []],
        lambda own: [[EPOCH + 60 * at, str(value)] for at, value in enumerate(own)],
        lambda own: [[value, 1000 * (EPOCH - at)] for at, value in enumerate(own)],
        lambda own: [[at * at, value] for at, value in enumerate(own)],
        lambda own: [[f"2026-03-{at + 1:02}", value] for at, value in enumerate(own)],
        lambda own: [[EPOCH + at / 3, 10 * at, value] for at, value in enumerate(own)],
        lambda own: [{"time": EPOCH + at, "ms": value} for at, value in enumerate(own)],
    ],
)
def test_nested_lists_give_their_samples_and_never_their_times(entries, read):
    assert samples_of(read(listed(entries), name="s.json", **NAMED)) == CLEAN
    frame = pd.DataFrame(json.loads(listed(entries)))
    assert samples_of(probegap.from_samples(frame, "min_element", **NAMED)) == CLEAN


def test_samples_as_large_as_epoch_times_are_told_from_them(read):
    large = {host: [5e7 * value for value in own] for host, own in CLEAN.items()}
    for entries in (
        lambda own: [own[:7], own[7:]],
        lambda own: [own[at : at + 2] for at in range(0, 14, 2)],
        lambda own: [[EPOCH + at, value] for at, value in enumerate(own)],
    ):
        text = json.dumps([{"name": host, "data": entries(own)} for host, own in large.items()])
        assert samples_of(read(text, **NAMED)) == large


def test_series_with_gaps_are_paired_by_their_times(read):
    kept = {host: [at for at in range(14) if at != gap] for gap, host in enumerate(HOSTS, 3)}
    series = [{"name": h, "data": [[EPOCH + at, CLEAN[h][at]] for at in kept[h]]} for h in HOSTS]
    rows = np.column_stack(read(json.dumps(series), **NAMED).samples.columns)
    wanted = WIDE.to_numpy().copy()
    wanted[[3, 4, 5], [0, 1, 2]] = np.nan
    np.testing.assert_array_equal(rows, wanted)


@pytest.mark.parametrize(
    "entries",
    [
        lambda own: [[EPOCH + at, value, 2 * value] for at, value in enumerate(own)],
        lambda own: [{"wall": value, "cpu": value / 2} for value in own],
    ],
)
def test_entries_of_several_metrics_are_not_pooled(entries, read):
    assert "not each a time and one sample" in read.refusal(listed(entries), **NAMED)


def test_the_options_that_are_advised_read_the_lists_and_not_the_settings_beside_them(read):
    settings = {f"setting_{name}": 3 for name in "abcdefghij"}
    runs = [
        {"benchmark": host, **settings, "band": CLEAN[host][:2], "raw": [CLEAN[host]]}
        for host in HOSTS
    ]
    options = advised(read.refusal(json.dumps(runs)), "item_column", "value_column")
    assert samples_of(read(json.dumps(runs), **options)) == CLEAN


def test_a_list_among_numbers_is_not_advised_away(read):
    message = read.refusal(csv(LONG) + 'bonn,"[1, 2]"\n')
    assert "value_column=" in message and "missing=" not in message


def test_a_parameter_is_no_metric_if_it_only_repeats_the_items_name(read):
    frame = LONG.assign(param=LONG.item, item="test[" + LONG.item + "]")
    assert list(samples_of(read(frame)).values()) == list(CLEAN.values())
    unrelated = LONG.item.map({"bonn": "rtt", "cork": "loss", "faro": "rtt"})
    assert "different metrics" in read.refusal(frame.assign(param=unrelated))


@pytest.mark.parametrize("sep", [",", " ", "\t"])
def test_header_names_or_numbers_the_items_and_loses_no_row(sep, read):
    by_columns, by_rows = (csv(own, header=False, sep=sep) for own in (WIDE, WIDE.T))
    numbered = dict(zip("012", CLEAN.values(), strict=True))
    assert "header=false" in read.refusal(by_columns)
    assert samples_of(read("# A comment\n" + by_columns, header=HOSTS)) == CLEAN
    assert samples_of(read(by_columns, header=False)) == numbered
    assert samples_of(read(by_rows, header=False, items_in="rows")) == numbered
    named = csv(WIDE.T, header=False, index=True, sep=sep)
    assert samples_of(read(named, header=False, items_in="rows")) == CLEAN
    long = csv(LONG, header=False, sep=sep)
    assert samples_of(read(long, header=["item", "value"])) == CLEAN
    assert samples_of(read(long, header=False, item_column=0, value_column=1)) == CLEAN


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"header": ["a", "b"]}, "row 1 has more cells than header= has names"),
        ({"header": list("abcd")}, "header= has 4 names"),
        ({"header": 0}, "header_row= says where"),
        ({"header": False, "header_row": 1}, "does not go with header_row="),
    ],
)
def test_a_header_that_does_not_fit_is_refused(options, words, read):
    assert words in read.refusal(csv(WIDE, header=False), **options)


@pytest.mark.parametrize(("word", "name"), [("[x y,b,c]", "x y"), ("false", "0")])
def test_the_command_takes_a_header(word, name, tmp_path, capsys):
    (file := tmp_path / "s.csv").write_text(csv(WIDE, header=False))
    assert main.run(["task=inspect", f"samples={file}", f"header={word}"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert any(row[: len(name.split()) + 1] == [*name.split(), "14"] for row in rows)


def accounting(*more):
    lines = ["JobID|item|State|value"]
    for job, (host, value) in enumerate(LONG.itertuples(index=False), 100):
        steps = [("", host), (".batch", "batch"), (".0", host)]
        lines += [f"{job}_1{step}|{name}|COMPLETED|{value}" for step, name in steps]
    return "\n".join([*lines, *more])


def test_steps_of_jobs_and_jobs_that_never_ran_are_left_out_with_a_notice(read):
    log = accounting("7|bonn|PENDING|0", "8|cork|CANCELLED by 5|0")
    instance = read(log)
    assert samples_of(instance) == CLEAN
    assert all(words in " ".join(instance.notices) for words in ("84 rows", "2 rows that never"))
    kept = samples_of(read(accounting("7|bonn|PENDING|0"), exclude=[]))
    assert (len(kept["batch"]), kept["bonn"][-1]) == (42, 0)


@pytest.mark.parametrize("state", ["RUNNING", "CANCELLED"])
def test_a_job_that_ran_only_in_part_is_asked_about(state, read):
    assert f"replace={{{state}: NUMBER}}" in read.refusal(accounting(f"7|bonn|{state}|2"))
