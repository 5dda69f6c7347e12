"""Checking the key `tests` of an instance in file form."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from probegap.model import limits
from probegap.model.arrays import Floats
from probegap.model.constraints import positions_by_name
from probegap.model.copies import COPIES, name_of_copy
from probegap.model.errors import InputError, located, shown, unknown
from probegap.model.instance import Item, NoisyTest, total_of
from probegap.model.keys import Key, label, list_of, non_negative, read_keys, tidy_keys, whole

Written = tuple[Floats, Floats]  # An item's values and chances, in the order of the file.


def _table(given: Any, what: str) -> Floats:
    listed = list_of(lambda row, _: row)(given, what)
    if not listed or not all(isinstance(row, list | tuple | np.ndarray) for row in listed):
        raise InputError(f"{what} needs a list for each value, as in [[0.9, 0.1], [0.2, 0.8]]")
    rows = [list_of(non_negative)(row, "a likelihood") for row in listed]
    if len(widths := sorted({len(row) for row in rows})) > 1:
        raise InputError(
            f"every row of {what} needs a column for each reading, but they have "
            f"{' and '.join(map(str, widths))} columns"
        )
    totals = [total_of(row, f"the {what} in row {at}") for at, row in enumerate(rows)]
    return np.array(rows) / np.array(totals)[:, None]


def _by_outcome(table: Floats, item: Item, written: Written) -> Floats:
    """A row for each of the item's sorted values. Rows of one value are mixed by their chances."""
    values, probs = written
    if len(table) != len(values):
        raise InputError(
            f"likelihoods has {len(table)} rows, but {shown(item.name)} has {len(values)} values; "
            "give a row for each value, and a column for each reading"
        )
    shares = (item.values[:, None] == values) * probs
    return np.einsum("ow,wr->or", shares / shares.sum(axis=1, keepdims=True), table)


def read_tests(
    listed: Any, items: Sequence[Item], written: Sequence[Written], of_rules: Mapping[str, Key]
) -> Iterator[NoisyTest]:
    """A test of an entry with copies stands for one test of each copy, as in `scan(a#1)`."""
    if not isinstance(listed, list | tuple):
        raise InputError(f"tests must be a list, not {shown(listed)}")
    positions, count = positions_by_name([item.name for item in items]), len(items)
    rules = {name: key for name, key in of_rules.items() if name != "hidden"}
    for position, given in enumerate(listed):
        fields = tidy_keys(given, f"test {position}")
        keys = {
            "name": Key(label, f"test{position}"),
            "of": Key(label),
            "cost": Key(non_negative, 1.0),
            "likelihoods": Key(_table),
            COPIES: Key(whole(1, limits.ITEMS), None),
        }
        with located(f"test {shown(fields.get('name') or position)}"):
            read = read_keys(fields, keys | rules)
            if read["of"] not in positions:
                raise InputError(f"of: {unknown('item', read['of'], positions)}")
            owners, copies = positions[read["of"]], read.get(COPIES)
            if items[owners[0]].law:
                raise InputError("its item has a law, but likelihoods need listed values")
            limits.within(
                count := count + len(owners) * (copies or 1), limits.ITEMS, "items and tests"
            )
            tables = [_by_outcome(read["likelihoods"], items[at], written[at]) for at in owners]
        own = {name: read[name] for name in rules if name in read}
        for at, table in zip(owners, tables, strict=True):
            name = read["name"] + f"({items[at].name})" * (items[at].name != read["of"])
            readings, chances = (
                np.arange(float(table.shape[1])),
                np.einsum("o,or->r", items[at].probs, table),
            )
            for copy in range(1, (copies or 1) + 1):
                yield NoisyTest(
                    name_of_copy(name, copy) if copies else name, read["cost"], readings, chances,
                    rules=own, of=at, likelihoods=table,
                )  # fmt: skip
