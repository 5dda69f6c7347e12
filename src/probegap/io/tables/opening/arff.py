"""Weka's ARFF: a line for each column, and then rows with commas between their cells."""

import re
from collections.abc import Iterator

import numpy as np

from probegap.io.tables.table import Column, Grid, Table
from probegap.model import limits
from probegap.model.errors import InputError, shown

START = re.compile(r"(?:\s*+%[^\n]*+)*+\s*+@relation\s", re.IGNORECASE)
_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
_BEFORE_COMMENT = re.compile(rf"""(?:{_QUOTED}|[^%])*""")
_CELL = re.compile(rf"""\s*((?:\d+\s+)?(?:{_QUOTED})|(?!['"])[^,]*?)\s*,""")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def table_of(text: str) -> Table:
    limits.within(text.count(",") + text.count("\n"), limits.SAMPLE_CELLS, "cells")
    lines, names, defaults = _lines(text), [], []
    for number, line in lines:
        if line.lower() == "@data":
            break
        if attribute := _ATTRIBUTE.fullmatch(line):
            names.append(_plain(attribute[1]))
            defaults.append(_default(attribute[2], number))
        elif not line.lower().startswith("@relation"):
            raise InputError(f"row {number}: {shown(line, 40)} stands before ARFF's @data")
    listed = list(lines)
    limits.within(len(listed) * len(names), limits.SAMPLE_CELLS, "cells")
    grid = Grid.of(_row(line, number, defaults) for number, line in listed)
    rows = np.arange(len(listed))
    columns = [Column(name, grid.column(at, rows)) for at, name in enumerate(names)]
    return Table(columns, np.array([number for number, _ in listed], np.int64), ",")


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        line = _BEFORE_COMMENT.match(line)[0] if "%" in line else line  # type: ignore[index]
        if line := line.strip():
            yield number, line


def _default(kind: str, number: int) -> str:
    """What a sparse row means by leaving a cell out: 0, or the first of the listed values."""
    if kind.lower().startswith("relational"):
        raise InputError(f"row {number}: a relational attribute is not read; save a flat table")
    return _plain(_cells(kind.strip("{}"), number)[0]) if kind.startswith("{") else "0"


def _cells(line: str, number: int) -> list[str]:
    if "'" not in line and '"' not in line:
        return [cell.strip() for cell in line.split(",")]
    cells, at, line = [], 0, f"{line},"
    while at < len(line):
        if not (cell := _CELL.match(line, at)):
            raise InputError(f"row {number}: a quote is never closed, or text follows it")
        cells.append(cell[1])
        at = cell.end()
    return cells


def _plain(cell: str) -> str:
    if len(cell) < 2 or cell[0] not in "'\"":
        return "" if cell == "?" else cell
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), cell[1:-1])


def _row(line: str, number: int, defaults: list[str]) -> list[str]:
    if re.search(r",\s*\{[-+.\deE\s]+\}$", line):
        raise InputError(f"row {number} has a weight, but all rows must count alike")
    if line[0] + line[-1] != "{}":
        cells = _cells(line, number)
        if len(cells) != len(defaults):
            raise InputError(f"row {number} has {len(cells)} cells for {len(defaults)} attributes")
        return list(map(_plain, cells))
    row = list(defaults)
    for entry in filter(None, _cells(line[1:-1], number)):
        pair = re.fullmatch(r"([0-9]{1,9})\s+(.+)", entry)
        if not pair or int(pair[1]) >= len(row):
            raise InputError(f"row {number}: {shown(entry, 40)} is not a position and a value")
        row[int(pair[1])] = _plain(pair[2])
    return row
