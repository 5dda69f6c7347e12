"""Whatever the input, the result is an instance or an InputError. FUZZ_ROUNDS sets how long."""

import contextlib
import gzip
import io
import json
import os
import random

import numpy as np
import pandas as pd
import pytest

import probegap
from support.tables import LONG, WIDE, csv

pytestmark = pytest.mark.filterwarnings("error")
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 250))
HEADERS = [
    "item", "value", "x", "y", "z", "lat", "lon", "unit", "metric", "cost", "covers", "size", "",
    "Total", "Max", "Average", "time", "run", "run1", "run2", "id", "a (ms)", "b_s", "host", "#",
    "7", "bonn", "cork", "Unnamed: 0", "2026-03-01", "latency", "# a", "%",
]  # fmt: skip
CELLS = [
    "", "0", "1", "2", "3.5", "-1", "1,5", "1.234", "1,234", "9999", "1e400", "1e-400", "inf", "NA",
    "timeout", "Total", "mean", "a", "b", "5 ms", "2m", "3 %", "$4", "1:30", "00:00:01.5", "PT1S",
    "2026-03-01", "1772000000", "46082", "ms", "[s]", "[1, 2]", "['a']", "[]", "#", "# c", "---",
    '"', "(3 rows)", "10°5'N", "٣", "²", "9" * 400, "\u2028", "1e99", "a/b", "False", "x y z",
]  # fmt: skip
OBJECTS = [
    None, 1, 2.5, 2**70, True, np.nan, b"\xff", "a", "\ud800", [1, 2], [[1]], {"k": 1}, {1},
    (1, 2), 1j, pd.Timestamp("2026"), pd.Timedelta(1), pd.NaT, pd.NA, np.float16(1), object(),
    np.zeros((2, 2)),
]  # fmt: skip
PROBLEMS = ["min_element"] * 4 + ["tsp", "covering", "completion_time"]


def options_from(rng, header):
    name, cell = rng.choice(header or [""]), rng.choice(CELLS)
    choices = {
        "item_column": rng.choice([name, header[:2]]), "value_column": rng.choice(header or [""]),
        "columns": header[-2:], "where": {name: cell}, "exclude": rng.choice([[], [name], [cell]]),
        "items_in": rng.choice(["rows", "columns"]), "missing": [cell],
        "header_row": rng.randint(1, 3),
        "replace": {cell: rng.choice(CELLS)}, "unit": rng.choice(["ms", "degrees", "h", "()"]),
        "decimal": "comma", "delimiter": rng.choice([" ", ";", "é"]), "support": 1,
        "encoding": rng.choice(["latin-1", "utf-16", "hex", "idna"]),
    }  # fmt: skip
    return {
        key: choices[key] for key in rng.sample(sorted(choices), rng.choice([0, 0, 0, 1, 1, 2]))
    }


def random_table(rng, pool):
    start = rng.choice([[], [], ["item", "value"], ["item", "x", "y"], ["item", "lat", "lon"]])
    header, count = start + rng.sample(HEADERS, rng.randint(not start, 3)), rng.randint(0, 12)

    def column(name):
        few = rng.sample(pool, rng.randint(1, 3))
        is_numeric = name != "item" and rng.random() < 0.7
        noise = rng.choice([0, 0, 0.15]) if is_numeric else 1
        return [
            rng.choice(few) if rng.random() < noise else rng.randint(0, 80) for _ in range(count)
        ]

    return header, [column(name) for name in header]


def text_of(rng):
    header, columns = random_table(rng, CELLS)
    rows = [header, *(list(map(str, row)) for row in zip(*columns, strict=True))]
    for _ in range(rng.choice([0, 0, 1, 2])):
        rows.insert(rng.randint(0, len(rows)), rng.sample(CELLS, rng.randint(0, 5)))
    delimiter = rng.choice(",,;\t| ")
    return "\n".join(map(delimiter.join, rows)).encode(), header


def json_of(rng):
    def value(depth):
        keys = [*HEADERS[:8], "results", "command", "times", "columns", "data"]
        if depth and rng.random() < 0.75:
            entries = [value(depth - 1) for _ in range(rng.randint(0, 4))]
            return entries if rng.random() < 0.5 else {rng.choice(keys): e for e in entries}
        return rng.choice([None, True, 1, 2.5, 10**400, "a", "\ud800", "5 ms", float("nan")])

    return "\n".join(json.dumps(value(3)) for _ in range(rng.choice([1, 1, 3]))).encode(), HEADERS[
        :2
    ]


def _containers():
    WIDE.to_excel(book := io.BytesIO(), index=False)
    text = csv(LONG).encode()
    return [book.getvalue(), LONG.to_parquet(compression=None), gzip.compress(text, mtime=0), text]


CONTAINERS = _containers()


def damaged(rng):
    data = bytearray(rng.choice(CONTAINERS))
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data))
        data[at : at + rng.choice([1, 1, 1, 9])] = rng.randbytes(1)
    return bytes(data), []


def frame_of(rng):
    header, columns = random_table(rng, OBJECTS)
    frame = pd.DataFrame({at: pd.Series(own, dtype=object) for at, own in enumerate(columns)})
    frame = frame.set_axis(header, axis=1)
    with contextlib.suppress(UnicodeError):
        frame = frame.infer_objects() if rng.random() < 0.5 else frame
    return frame, header


@pytest.mark.parametrize("make", [text_of, json_of, damaged, frame_of])
def test_any_input_gives_an_instance_or_an_input_error(make, tmp_path):
    read = 0
    for seed in range(ROUNDS * (3 if make is text_of else 1)):
        source, header = make(rng := random.Random(seed))
        if isinstance(source, bytes):
            (file := tmp_path / ("s.json" if make is json_of else "s")).write_bytes(source)
            source = file
        options = options_from(rng, header) | ({"item_table": source} if seed % 20 == 0 else {})
        try:
            instance = probegap.from_samples(source, problem=rng.choice(PROBLEMS), **options)
        except probegap.InputError as error:
            assert len(str(error)) < 2_000, seed
        except Exception as error:
            error.add_note(f"seed {seed}, with {options}")
            raise
        else:
            assert probegap.from_dict(instance.to_dict()).names == instance.names, seed
            read += 1
    assert read > ROUNDS / 200
