"""Runs that another column, such as `status`, says have failed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from probegap.io.reading import cells
from probegap.io.reading.conversion import hint_for_text
from probegap.io.reading.kinds import Profile
from probegap.io.reading.options import Options, spelled
from probegap.io.reading.table import TEXT, Column, Table, as_mask, counted
from probegap.model.arrays import Floats, Mask
from probegap.model.errors import InputError, shown

MOST_STATUSES = 50


def _statuses(profiles: list[Profile]) -> Iterator[tuple[Column, list[str]]]:
    for profile in profiles:
        if profile.column.plain is None and profile.variety <= MOST_STATUSES:
            yield profile.column, profile.column.distinct[0][:MOST_STATUSES].to_pylist()


def _blanks(column: Column) -> Mask:
    if column.plain is not None:
        return np.isnan(column.plain)
    texts, codes = column.distinct
    return as_mask(pc.is_in(pc.utf8_lower(texts), pa.array(list(cells.MISSING), TEXT)))[codes]


def fill_in(table: Table, value: int, spare: list[Profile], options: Options) -> None:
    """A run with no value counts as its status, so that a timeout is not dropped unasked."""
    settled = {text.lower() for text in (*options.missing, *options.replace)}
    if any(map(cells.is_missing, options.replace)):
        return
    for status, texts in _statuses(spare):
        for code, text in enumerate(texts):
            if not cells.is_failure(text):
                continue
            column = table.columns[value]
            if not (rows := (status.distinct[1] == code) & _blanks(column)).any():
                continue
            if text.lower() not in settled:
                raise InputError(
                    f"row {table.rows[rows][0]} has no sample, and its {shown(status.name)} is "
                    f"{shown(text)}{hint_for_text(text)}"
                )
            written = column.distinct[0].take(column.distinct[1])
            table.columns[value] = replace(column, cells=pc.if_else(rows, text, written))


def notices(spare: list[Profile], values: Floats) -> list[str]:
    """A request that failed at once looks like a fast one."""
    for status, texts in _statuses(spare):
        if status.name.casefold() not in ("success", "ok", "status"):
            continue
        failed = [text for text in texts if text.lower() == "false" or cells.is_failure(text)]
        good = [text for text in texts if text not in failed]
        for text in failed if good else ():
            if count := ((status.distinct[1] == texts.index(text)) & ~np.isnan(values)).sum():
                return [
                    f"{status.name} is {text} in {counted(int(count), 'row')}, read like the rest; "
                    f"{spelled('where', {status.name: good[0]})} keeps only others."
                ]
    return []
