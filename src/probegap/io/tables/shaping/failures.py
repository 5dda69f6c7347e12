"""Runs that another column, such as `status`, says have failed."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pyarrow import compute as pc

from probegap.io.tables.classifying.kinds import Profile, blanks_of
from probegap.io.tables.converting.conversion import hint_for_text
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.table import Column, Table, counted, some
from probegap.io.tables.words import cells, numbers
from probegap.model.arrays import Floats, Mask
from probegap.model.errors import InputError, shown

MOST_STATUSES = 50
# A run that was cut off at the limit lies about as far out as the worst that finished.
NEARLY_AS_BAD = 0.05
_STATUS_HEADER = re.compile(r"status|state\b|outcome|result|verdict|exit|error|reason", re.I)
_SUCCESS = re.compile(
    r"(is[ _]?)?(ok|success(ful)?|succeeded|solved|complete[d]?|finished|done|pass(ed)?|optimal)",
    re.IGNORECASE,
)
_FAILED_STATUS = re.compile(
    r"fail|crash|error|abort|kill|cancel|seg[fv]|exception|mem(ory|out|limit)|time.?(out|limit)|"
    r"^(other|not.applicable|unsolved|wrong.*|incorrect)$",
    re.IGNORECASE,
)
_UNFINISHED = ("running", "suspended", "preempted", "requeued")  # Only beside finished runs.


def _statuses(profiles: list[Profile]) -> Iterator[tuple[Column, list[str]]]:
    for profile in profiles:
        if profile.column.plain is None and profile.variety <= MOST_STATUSES:
            yield profile.column, profile.column.distinct[0][:MOST_STATUSES].to_pylist()


def _settled(options: Options) -> set[str]:
    """A number or a blank in these options is about the samples themselves."""
    texts = {text.lower() for text in (*options.missing, *options.replace)}
    return {text for text in texts if not cells.is_missing(text) and not numbers.is_number(text)}


def _in_where(table: Table, options: Options) -> set[str]:
    return {table.header[table.require(name)] for name in options.where}


def open_statuses(
    table: Table, spare: list[Profile], options: Options
) -> Iterator[tuple[Column, list[str]]]:
    """The columns of statuses that `where=` has not settled."""
    chosen = _in_where(table, options)
    for status, texts in _statuses(spare):
        if status.name not in chosen and _is_a_status(status, texts):
            yield status, texts


def _is_a_status(column: Column, texts: list[str]) -> bool:
    return bool(_STATUS_HEADER.search(column.name)) or any(map(_SUCCESS.fullmatch, texts))


def fill_in(table: Table, value: int, spare: list[Profile], options: Options) -> None:
    """A run counts as its status if an option names that, and none is dropped unasked."""
    settled, fills_blanks = _settled(options), any(map(cells.is_missing, options.replace))
    statuses = [(status, *entry) for status, own in _statuses(spare) for entry in enumerate(own)]
    for status, code, text in statuses:
        if text.lower() in settled:
            column, rows = table.columns[value], status.distinct[1] == code
            written = column.distinct[0].take(column.distinct[1])
            table.columns[value] = replace(column, cells=pc.if_else(rows, text, written))
    for status, code, text in () if fills_blanks else statuses:
        if not cells.is_failure(text):
            continue
        if (rows := (status.distinct[1] == code) & blanks_of(table.columns[value])).any():
            raise InputError(
                f"row {table.rows[rows][0]} has no sample, and its {shown(status.name)} is "
                f"{shown(text)}{hint_for_text(text)}"
            )


def _failures_among(status: Column, texts: list[str]) -> list[str]:
    if _SUCCESS.fullmatch(status.name):
        return [text for text in texts if text.lower() in ("false", "no") or cells.is_failure(text)]
    if not _is_a_status(status, texts):
        return []
    unfinished = _UNFINISHED if any(map(_SUCCESS.fullmatch, texts)) else ()
    return [
        text
        for text in texts
        if (cells.is_failure(text) or _FAILED_STATUS.search(text) or text.lower() in unfinished)
        and not re.match(r"no[ _-]?(err|fail)", text, re.IGNORECASE)
    ]


def check(
    table: Table,
    spare: list[Profile],
    values: Floats,
    options: Options,
    lower_is_better: bool | None,
) -> None:
    """A run that failed at once looks like a fast one. With no problem, that is only a notice."""
    chosen = _in_where(table, options)
    for status, texts in _statuses(spare):
        by_text: dict[str, Mask] = {
            text: (status.distinct[1] == texts.index(text)) & ~np.isnan(values)
            for text in _failures_among(status, texts)
        }
        failed = {t: own for t, own in by_text.items() if t.lower() not in _settled(options)}
        if not (failed := {text: rows for text, rows in failed.items() if rows.any()}):
            continue
        losses = values if lower_is_better else -values
        finished = losses[~np.any(list(by_text.values()), axis=0) & ~np.isnan(values)]
        worst = finished.max() - NEARLY_AS_BAD * np.ptp(finished) if len(finished) else -np.inf
        flattered = [text for text, rows in failed.items() if (losses[rows] < worst).any()]
        if flattered and lower_is_better is not None and status.name not in chosen:
            row = int(np.argmax(failed[flattered[0]] & (losses < worst)))
            raise InputError(
                f"row {table.rows[row]} has the {shown(status.name)} {shown(flattered[0])}, but "
                f"its value, {values[row]:g}, is better than that of runs that finished, which "
                f"flatters its item; say what such a run counts as with {_advice(flattered)}"
            )
        count = counted(int(sum(rows.sum() for rows in failed.values())), "row")
        table.notices.append(
            f"{status.name} is {some(list(failed))} in {count}, read like the rest; "
            f"{_advice(list(failed))} gives them another value."
        )


def _advice(statuses: list[str]) -> str:
    return spelled("replace", dict.fromkeys(statuses, "NUMBER"))
