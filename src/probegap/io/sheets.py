"""A table of samples as a header and cells, from text, a workbook, Parquet or a DataFrame."""

import csv
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from probegap.io.numbers import MISSING, is_number
from probegap.io.text import PathLike, decode, read_bytes
from probegap.model import limits
from probegap.model.errors import InputError, shown, unknown

DELIMITERS = "\t;,|"
PREVIEW_LINES = 200


@dataclass
class Sheet:
    """`cells` has numbered columns, of stripped text or of numbers, and is indexed by row."""

    header: list[str]
    cells: pd.DataFrame
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)

    def column(self, name: str) -> int | None:
        found = [
            at for at, own in enumerate(self.header) if own.casefold() == name.strip().casefold()
        ]
        if len(found) > 1:
            raise InputError(f"two columns are named {shown(name)}")
        return found[0] if found else None


@dataclass(frozen=True)
class Layout:
    """The options that settle how a file is laid out."""

    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    long_names: tuple[str, str] = ("item", "value")


def from_frame(frame: pd.DataFrame) -> Sheet:
    limits.within(frame.size, limits.SAMPLE_CELLS, "cells")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(level=named) if named else frame
    columns = {}
    for at in range(frame.shape[1]):
        column = frame.iloc[:, at].reset_index(drop=True)
        if column.dtype.kind not in "fiu":
            column = column.astype("str").fillna("").str.strip()
        columns[at] = column
    cells = pd.DataFrame(columns).set_axis(np.arange(1, len(frame) + 1) if columns else [])
    return Sheet([str(name).strip() for name in frame.columns], cells)


def from_file(path: PathLike, layout: Layout) -> Sheet:
    data = read_bytes(path, limits.SAMPLES_FILE_BYTES)
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return from_frame(_parquet(data))
    if data.startswith(b"PK\x03\x04"):
        return _under_header(_workbook_rows(data, layout.sheet), layout, "", [])
    if data.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError("old Excel and gzip files are not read; save it as .xlsx or .csv")
    if Path(path).suffix.lower() in (".yaml", ".yml", ".json"):
        raise InputError("this is an instance file, not a table; use instance= (load)")
    text, notices = decode(data, layout.encoding)
    delimiter = {"tab": "\t", "\\t": "\t"}.get(layout.delimiter or "", layout.delimiter)
    if declared := re.match(r'\s*"?sep=(.)"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        delimiter = delimiter or declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = delimiter or _likely_delimiter(text)
    if len(delimiter) != 1:
        raise InputError(f"delimiter must be one character or 'tab', not {shown(delimiter)}")
    limits.within(text.count(delimiter) + text.count("\n"), limits.SAMPLE_CELLS, "cells")
    return _under_header(_text_rows(text, delimiter), layout, delimiter, notices)


def _parquet(data: bytes) -> pd.DataFrame:
    import pyarrow
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        limits.within(
            file.metadata.num_rows * file.metadata.num_columns, limits.SAMPLE_CELLS, "cells"
        )
        return file.read().to_pandas()
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"not a readable Parquet file: {str(error).splitlines()[0]}") from None


def _workbook_rows(data: bytes, wanted: str | None) -> list[list[str]]:
    import openpyxl

    def text(cell: Any) -> str:
        if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        return "" if cell is None else str(cell)

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.within(unpacked, limits.SAMPLES_FILE_BYTES, "bytes in the unpacked workbook")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if wanted is not None and str(wanted) not in book.sheetnames:
            raise unknown("sheet", wanted, book.sheetnames)
        tables, cells = {}, 0
        for sheet in book.worksheets:
            if sheet.title == str(wanted) or (wanted is None and sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # Some programs record a wrong extent.
                rows = []
                for row in sheet.iter_rows(values_only=True):
                    limits.within(cells := cells + len(row) + 1, limits.SAMPLE_CELLS, "cells")
                    rows.append([text(cell) for cell in row])
                tables[sheet.title] = rows
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in zip, XML or openpyxl, in many ways.
        raise InputError(f"not a readable .xlsx workbook: {error}") from None
    filled = [
        name for name, rows in tables.items() if any(is_number(c) for row in rows for c in row)
    ]
    if len(filled) > 1:
        raise InputError(f"several sheets hold numbers ({', '.join(filled)}); pick one with sheet=")
    return tables[filled[0]] if filled else []


def _likely_delimiter(text: str) -> str:
    """The one that splits most lines alike, a line of names among them."""
    lines = [
        line for line in text[:2_000_000].split("\n", PREVIEW_LINES)[:PREVIEW_LINES] if line.strip()
    ]

    def support(delimiter: str) -> tuple[bool, float]:
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return False, 0
        split = [row for row in rows if len(row) > 1]
        if len(split) <= len(rows) / 2 and not (split and len(rows[0]) > 1):
            return False, 0
        # With decimal commas every line but the header holds a comma, so only that line tells.
        return not all(is_number(cell) for cell in split[0] if cell.strip()), len(split) + 1e-9

    scores = {delimiter: support(delimiter) for delimiter in DELIMITERS}
    for delimiter in DELIMITERS[:2]:
        if scores[delimiter][1] >= 0.8 * len(lines):
            return delimiter
    return max(",;\t|", key=lambda delimiter: scores[delimiter])


def _text_rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    for strict in (True, False):  # Strictly, a space after a closing quote is an error.
        rows = []
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        try:
            rows.extend(reader)
            return rows
        except csv.Error as error:
            if "expected after" not in str(error):
                break
    raise InputError(f"row {len(rows) + 1}: a quote is never closed, or a cell is far too long")


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _find_header(rows: list[list[str]], long_names: tuple[str, str]) -> int:
    preview = [(at, cells) for at, row in enumerate(rows[:5000]) if (cells := _filled(row))]
    preview = preview[:PREVIEW_LINES]
    for at, cells in preview[:30]:
        names = {cell.casefold() for cell in cells}
        if long_names[0].casefold() in names and names & {long_names[1].casefold(), "x"}:
            return at
    # Titles and comments are narrower than the table below them.
    usual = Counter(len(cells) for _, cells in preview).most_common(1)[0][0]
    widest = max(usual, *(len(c) for _, c in preview if not any(map(is_number, c))), 0)
    wide = [(at, c) for at, c in preview if len(c) >= max(min(2, widest), usual - 1)]
    wide = [(at, c) for at, c in wide if not (c[0].startswith("#") and len(c[0]) > 1)] or wide
    wordy: list[tuple[int, list[str]]] = []
    for at, cells in wide:
        if wordy and any(
            is_number(cell) or cell.casefold() in MISSING for cell in cells[len(cells) > 1 :]
        ):
            break
        wordy.append((at, cells))
    if len(wordy) == len(wide) or len(wordy) == 1:
        return wordy[0][0]
    (first, first_cells), (last, last_cells) = wordy[0], wordy[-1]
    if len(first_cells) < len(last_cells) or not _filled(rows[last - 1]):
        return last
    raise InputError(
        f"rows {first + 1} and {last + 1} could each be the header; "
        "name the row with header_row=, and remove any row of units"
    )


def _under_header(
    rows: list[list[str]], layout: Layout, delimiter: str, notices: list[str]
) -> Sheet:
    if not any(map(_filled, rows)):
        raise InputError("the file holds no samples")
    at = layout.header_row - 1 if layout.header_row else _find_header(rows, layout.long_names)
    if at >= len(rows) or not _filled(rows[at]):
        raise InputError(f"header_row={at + 1} is empty")
    if any(map(_filled, rows[:at])):
        notices.append(f"Row {at + 1} is the header; what stands above it was left out.")
    header, body = [cell.strip() for cell in rows[at]], rows[at + 1 :]
    names = _filled(header)
    if not layout.header_row and all(map(is_number, names)):
        if len(set(names)) < len(names) or not all(name.isdigit() for name in names):
            raise InputError(
                f"row {at + 1} holds numbers, not names; add a header, or set header_row="
            )
        notices.append(f"The numbers in row {at + 1} were taken as the items' names.")
    width = max(len(header), *map(len, body), 0)
    limits.within(width * len(body), limits.SAMPLE_CELLS, "cells")
    for row in body:
        if len(row) < width:
            row += [""] * (width - len(row))
    cells = pd.DataFrame(body, np.arange(at + 2, len(rows) + 1), range(width), dtype="str")
    cells = pd.DataFrame({column: cells[column].str.strip() for column in cells})
    used = (cells != "").to_numpy(dtype=bool)
    named = max(place for place, name in enumerate(header) if name) + 1
    if used[:, named:].any():
        long_row = cells.index[used[:, named:].any(axis=1)][0]
        hint = "; if its commas are decimal, use another delimiter" if delimiter == "," else ""
        raise InputError(f"row {long_row} has more cells than the header has names{hint}")
    header, cells = header[:named], cells.iloc[:, :named]
    repeated = (cells == header).all(axis=1).to_numpy() & (not any(map(is_number, names)))
    lone = used[:, 0] & (used.sum(axis=1) == 1) if named > 1 else np.zeros(len(cells), bool)
    remarks = lone & cells[0].str.match(r"#|//").to_numpy(dtype=bool)
    filled = np.flatnonzero(used.any(axis=1) & ~lone)
    if len(filled) and not used[filled[-1] + 1 : filled[-1] + 2].any():  # A footer, after a gap.
        wordy = ~cells[0].iloc[filled[-1] + 1 :].map(is_number).to_numpy(dtype=bool)
        remarks[filled[-1] + 1 :] |= lone[filled[-1] + 1 :] & wordy
    if (remarks | repeated).any():
        left_out = cells.index[remarks | repeated]
        notices.append(
            f"Left out {len(left_out)} comment or repeated header rows, from row {left_out[0]}."
        )
    return Sheet(header, cells[used.any(axis=1) & ~remarks & ~repeated], delimiter, notices)
