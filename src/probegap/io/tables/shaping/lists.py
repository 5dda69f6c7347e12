"""Cells that hold several samples: a list, a list of lists, or entries such as [time, value]."""

import json
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from probegap.io.tables.classifying.kinds import EPOCHS
from probegap.io.tables.shaping import names
from probegap.io.tables.table import TEXT, Column, Table, some
from probegap.io.tables.words import cells
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, shown

Series = list[Any]  # One cell's entries.
Field = int | str
SURE_STEPS = 6


def one_row_an_entry(table: Table, at: int) -> Column | None:
    """Spread the column's lists over rows. Returns the entries' times, if they have any."""
    column = table.columns[at]
    listed, times = [_series(text) for text in column.cells.to_pylist()], None
    if roles := _time_and_value(listed, column.name):
        times, listed = ([[entry[role] for entry in own] for own in listed] for role in roles)
        table.notices.append(f"Each entry of {column.name} was read as a time and a sample.")
    elif any(isinstance(entry, list) for entry in chain(*listed)):
        listed = [_flattened(own) for own in listed]
        table.notices.append(f"Every number in the nested lists of {column.name} is a sample.")
    table.columns[at] = replace(column, cells=pa.nulls(len(listed)))
    table.take(np.repeat(np.arange(len(listed)), [len(own) or 1 for own in listed]))
    table.columns[at] = replace(column, cells=_as_cells(listed))
    return None if times is None else Column(f"the times in {column.name}", _as_cells(times))


def _as_cells(listed: list[Series]) -> pa.Array:
    entries = chain.from_iterable(own or [None] for own in listed)
    return pa.array(("" if entry is None else str(entry) for entry in entries), TEXT)


def _series(text: str) -> Series:
    if text.startswith("[") and ("[" in text[1:] or "{" in text):
        try:
            return list(json.loads(text, parse_float=str, parse_int=str, parse_constant=str))
        except (ValueError, RecursionError):
            pass
    return names.entries_of(text)


def _flattened(entries: Series) -> Series:
    while any(isinstance(entry, list) for entry in entries):
        entries = [own for entry in entries for own in (entry if type(entry) is list else [entry])]
    return entries


def _time_and_value(listed: list[Series], name: str) -> tuple[Field, Field] | None:
    """The fields of the entries that say when and what, or None if all are samples."""
    shapes = {
        tuple(sorted(entry) if isinstance(entry, dict) else range(len(entry)))
        if isinstance(entry, list | dict)
        else ()
        for entry in chain(*listed)
    }
    fields: tuple[Field, ...] = shapes.pop() if len(shapes) == 1 else ()
    by_field = {at: [[entry[at] for entry in own] for own in listed if own] for at in fields}
    keys = _ordering(by_field)
    rest = [at for at in fields if at not in keys]
    if keys and len(rest) == 1:
        return keys[0], rest[0]
    if (keys and rest) or any(isinstance(entry, dict) for entry in chain(*listed)):
        raise InputError(
            f"the entries of {shown(name)} are not each a time and one sample "
            f"({some(list(map(str, rest))) or 'their fields differ'}); save them as a table with "
            "a column for each field"
        )
    return None


def _ordering(by_field: dict[Field, list[Series]]) -> list[Field]:
    """The fields that are times, and then those that count steps."""
    numbers = {at: list(map(_numbers, series)) for at, series in by_field.items()}
    steady = [at for at, series in numbers.items() if _moves_one_way(series)]
    means = {at: abs(np.concatenate(series).mean()) for at, series in numbers.items()}
    large = [at for at, mean in means.items() if mean > EPOCHS[0][0] / 4]
    times = [
        at
        for at, mean in means.items()
        # Samples can be as large as epoch times, but then all of their fields are.
        if (any(low <= mean <= high for low, high in EPOCHS) and (at in steady or large == [at]))
        or all(cells.is_date(str(e)) and not cells.is_measured(e) for e in chain(*by_field[at]))
    ]
    keys = [*times, *(at for at in steady if at not in times)]
    return keys if len(keys) < len(by_field) else times[:1]  # A metric may be a counter too.


def _numbers(own: Series) -> Floats:
    try:
        return np.array([float(entry) for entry in own])
    except (TypeError, ValueError):
        return np.full(len(own), np.nan)


def _moves_one_way(series: list[Floats]) -> bool:
    """Either evenly, or for too long to be chance."""
    steps = [np.diff(own) for own in series if len(own) > 1]
    if not steps or abs(np.sign(np.concatenate(steps)).mean()) != 1:
        return False
    spare = sum(len(own) - 1 for own in steps)
    return spare >= SURE_STEPS or (spare > 0 and all(np.allclose(own, own[0]) for own in steps))
