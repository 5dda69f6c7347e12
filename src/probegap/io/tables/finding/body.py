"""Step 2, second half: the table under the header, without the rows that are not data."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from probegap.io.tables.finding import header
from probegap.io.tables.options import Options
from probegap.io.tables.shaping import summaries
from probegap.io.tables.table import TEXT, Column, Grid, Table, as_mask, counted, matches
from probegap.io.tables.words import cells, vocabulary
from probegap.io.tables.words.numbers import is_number, roughly
from probegap.model import limits
from probegap.model.arrays import Ints, Mask
from probegap.model.errors import InputError, shown

MOST_FOOTER_ROWS = 30
_ROW_COUNT = re.compile(r"[(\[]?[0-9,]+\s(rows?|records?|results?)\b.*", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"[*©†] ?\w.*|.*\w:( .*)?|(generated|exported|created|printed|downloaded|source|notes?|eof|"
    r"copyright|page|report|end of|(total )?(rows|records)|elapsed|query|applied filters)( .*)?",
    re.IGNORECASE | re.DOTALL,
)
NO_HEADER = (
    "if there is no header, give one as 'header=[a,b]', or number the items with header=false"
)


def table_in(grid: Grid, options: Options) -> Table:
    if options.header is not None:
        return _under_given_names(grid, options.header, options)
    top, used = header.header_position(grid, options), np.flatnonzero(grid.filled())
    names, rows, notices = grid.row(top), used[used > top], []
    if used[0] < top:
        notices.append(f"Row {top + 1} is the header; what stands above it was left out.")
    echoes = [grid.row(at) for at in used[used <= top][-MOST_FOOTER_ROWS:]]
    if grid.delimiter == " " and names[0] == "#":
        names = names[1:]
    elif len(rows) and re.match(r"# |#\w", names[0]) and not grid.row(rows[0])[0].startswith("#"):
        is_name = re.match(r"# of |#[0-9]", names[0]) or sum(n[:1] == "#" for n in names) > 1
        names = names if is_name else header.uncommented(names)
    if not any(names):
        raise InputError(f"row {top + 1} holds no names; set header_row=")
    rows, stated = _without_units_row(grid, rows, notices, echoes)
    rows = _without_remarks(grid, rows, names, echoes, notices)
    _refuse_reordered_header(grid, rows, names)
    _refuse_second_table(grid, rows, options)
    named = max(at for at, name in enumerate(names) if name) + 1
    if _is_one_short(grid, rows, names[:named]):
        names, named = ["", *names], named + 1
        stated = ["", *stated] if len(stated) < named else stated
        notices.append("The header is one cell short, so the first column labels the rows.")
    too_long = rows[grid.filled(named)[rows] > 0]
    if 0 < len(too_long) <= MOST_FOOTER_ROWS and all(
        summaries.is_only_a_statistic("".join(grid.row(at)[named:])) for at in too_long
    ):  # Summaries may have their labels on the right.
        names, named = [*names[:named], ""], named + 1
        too_long = rows[grid.filled(named)[rows] > 0]
    if len(too_long):
        hint = "; if its commas are decimal, use another delimiter" if grid.delimiter == "," else ""
        raise InputError(f"row {too_long[0] + 1} has more cells than the header has names{hint}")
    limits.within(named, limits.ITEMS + len(vocabulary.ITEM_KEYS), "columns")
    limits.within(named * len(rows), limits.SAMPLE_CELLS, "cells")
    stated += [""] * (named - len(stated))
    columns = [Column(names[at], grid.column(at, rows), stated[at]) for at in range(named)]
    if not options.header_row and _is_an_items_row(columns):
        if options.items_in != "rows":
            raise InputError(
                f"row {top + 1} holds numbers, not names; set items_in=rows if each row is an item "
                f"with its samples, or header_row={top + 1} if it is the header"
            )
        rows, names = np.append(top, rows), ["item", *(f"run {at}" for at in range(1, named))]
        columns = [Column(name, grid.column(at, rows)) for at, name in enumerate(names)]
        notices.append("There is no header.")
    elif not options.header_row:
        notices += _check_names(columns, top + 1)
    return Table(columns, rows + 1, grid.delimiter, notices)


def _under_given_names(grid: Grid, names: list[str], options: Options) -> Table:
    """With no names, the columns are numbered, or the rows if those are the items."""
    if options.header_row:
        raise InputError("header= is for a file with no header, so it does not go with header_row=")
    if not len(rows := np.flatnonzero(grid.filled())):
        raise InputError("the file holds no samples")
    notices: list[str] = []
    usual = int(np.median(grid.filled()[rows]))
    rows = _without_remarks(grid, rows, names or ["?"] * usual, [names] * bool(names), notices)
    width = int(grid.widths[rows].max(initial=0))
    limits.within(width * len(rows), limits.SAMPLE_CELLS, "cells")
    limits.within(width, limits.ITEMS + len(vocabulary.ITEM_KEYS), "columns")
    if names and (too_long := rows[grid.filled(len(names))[rows] > 0]).size:
        raise InputError(f"row {too_long[0] + 1} has more cells than header= has names")
    if len(rows) and width < len(names):
        raise InputError(f"header= has {len(names)} names, but no row has over {width} cells")
    listed = names or [str(at) for at in range(width)]
    columns = [Column(name, grid.column(at, rows)) for at, name in enumerate(listed)]
    if columns and not names and options.items_in == "rows" and not options.item_column:
        if any(map(_is_a_result, filter(None, columns[0].cells[:20].to_pylist()))):
            columns.insert(0, Column("", pa.array(map(str, range(len(rows))), TEXT)))
        columns = [Column(f"run {at}" if at else "item", c.cells) for at, c in enumerate(columns)]
    return Table(columns, rows + 1, grid.delimiter, notices)


def _without_units_row(
    grid: Grid, rows: Ints, notices: list[str], echoes: list[list[str]]
) -> tuple[Ints, list[str]]:
    place = int(len(rows) > 0 and header.is_rule(grid.row(rows[0])))
    if len(rows) < place + 2 or not header.is_units_row(row := grid.row(rows[place])):
        return rows, []
    notices.append(f"Row {rows[place] + 1} gives the units.")
    echoes.append(row)
    below = [cell for cell in grid.row(rows[place + 1]) if cell]
    if len(below) > 1 and all(map(summaries.is_only_a_statistic, below)):
        echoes.append(grid.row(rows[place + 1]))  # A logger says how it sampled each column.
    return np.delete(rows, place), ["" if cells.is_missing(c) else c.strip("()[] ") for c in row]


def _without_remarks(
    grid: Grid, rows: Ints, names: list[str], echoes: list[list[str]], notices: list[str]
) -> Ints:
    first = grid.column(0, rows)
    remarks = _repeats(grid, rows, first, echoes)
    remarks[list(_comments(grid, rows, first))] = True
    if remarks.any():
        notices.append(
            f"Left out {counted(remarks.sum(), 'comment or repeated header row')}, "
            f"from row {rows[remarks][0] + 1}."
        )
        rows, first = rows[~remarks], first.filter(~remarks)
    if (end := _footer_start(grid, rows, first, sum(map(bool, names)))) < len(rows):
        text = next(cell for cell in grid.row(rows[end]) if cell)
        notices.append(f"The footer from row {rows[end] + 1} ({shown(text, 40)}) was left out.")
    return rows[:end]


def _repeats(grid: Grid, rows: Ints, first: pa.Array, echoes: list[list[str]]) -> Mask:
    """Where a new page or a joined file has the header, the titles or the units again."""
    found, filled = np.zeros(len(rows), bool), grid.filled()[rows]
    for echo in echoes:
        if all(is_number(cell) for cell in echo if cell):
            continue
        places = np.flatnonzero(filled == sum(map(bool, echo)))
        for at, cell in enumerate(echo):
            if len(places):
                own = first.take(places) if at == 0 else grid.column(at, rows[places])
                spellings = pa.array([cell, cell.lower(), cell.upper(), cell.title()], TEXT)
                places = places[as_mask(pc.is_in(own, spellings))]
        found[places] = True
    return found


def _refuse_reordered_header(grid: Grid, rows: Ints, names: list[str]) -> None:
    words = [name for name in names[:200] if name and not cells.is_measured(name)]
    if len(words) < max(2, len(names)):
        return
    for at in range(len(names)):
        rows = rows[as_mask(pc.is_in(grid.column(at, rows), pa.array(words, TEXT)))]
    if len(rows) and sorted(grid.row(rows[0])) == sorted(names):
        raise InputError(
            f"row {rows[0] + 1} repeats the header in another order; give all parts of the file "
            "the same order of columns"
        )


def _refuse_second_table(grid: Grid, rows: Ints, options: Options) -> None:
    """After a gap, a full row of different words that has numbers above and below it."""
    marked = {text.lower() for text in (*options.missing, *options.replace)}
    for place in (np.flatnonzero(np.diff(rows[:-1]) > 1) + 1)[:MOST_FOOTER_ROWS]:
        above, row, below = (grid.row(at) for at in rows[place - 1 : place + 2])
        are_words = len(row) == len(set(row)) > 1 and not any(
            _is_a_result(cell) or cell.lower() in marked for cell in row
        )
        if are_words and all(any(map(cells.is_measured, own)) for own in (above, below)):
            raise InputError(
                f"row {rows[place] + 1} seems to begin a second table; save each in its own file"
            )


def _comments(grid: Grid, rows: Ints, first: pa.Array) -> Iterator[int]:
    """Names such as #1 and #general stay."""
    marked = matches(first, rf"(?s)(?:#|//|-- |% |; ).*|{header.RULE}")
    unlabelled = np.flatnonzero(as_mask(pc.equal(first, "")))
    ruled = unlabelled[matches(grid.column(1, rows[unlabelled]), header.RULE)]
    yield from (place for place in ruled.tolist() if header.is_rule(grid.row(rows[place])))
    if not marked.any():
        return
    others = first.filter(~marked)
    unmarked = set(others[:2_000].to_pylist())
    holds_names = not unmarked or not all(
        cells.is_measured(cell) or cells.is_date(cell) or cells.is_missing(cell)
        for cell in list(unmarked)[:2_000]
    )
    for place in np.flatnonzero(marked).tolist():
        row = grid.row(rows[place])
        if cells.is_missing(row[0]) or re.fullmatch(r"#[A-Z/0]+[!?]|#{2,}", row[0]):
            # A spreadsheet's error value is a cell like any other.
            if header.is_rule(row) or row == ["#" * len(row[0])]:
                yield place
        elif (
            not holds_names
            or not any(
                cells.is_measured(cell) or cells.is_missing(cell) for cell in row[1:] if cell
            )
            or (re.match(r"\S+ ", row[0]) and row[0].split()[0] in ("#", "//") and len(others))
            or row[0].lstrip("#/") in unmarked
        ):
            yield place


def _footer_start(grid: Grid, rows: Ints, first: pa.Array, width: int) -> int:
    """The earliest row from which every row is a note."""
    start = max(1, len(rows) - MOST_FOOTER_ROWS)
    head = [cell for cell in first[: max(1, min(20, len(rows) // 2))].to_pylist() if cell]
    holds_names = not all(cells.is_measured(cell) or cells.is_date(cell) for cell in head)
    gaps = np.flatnonzero(np.diff(rows[start - 1 :]) > 1) + start
    end = len(rows)
    while end > start:
        row = grid.row(rows[end - 1])
        is_apart = len(gaps) == 1 and gaps[0] < end
        recurs = row[0] and pc.sum(pc.equal(first, row[0])).as_py() > 1
        if recurs or not _is_note(row, width, holds_names, is_apart or end - 1 in gaps):
            break
        end -= 1
    return min(end, len(rows))


def _is_a_result(cell: str) -> bool:
    return cells.is_measured(cell) or cells.is_missing(cell) or cells.is_failure(cell)


def _is_note(row: list[str], width: int, holds_names: bool, is_apart: bool) -> bool:
    text, *rest = (cell for cell in row if cell)
    if _ROW_COUNT.fullmatch(text):
        return True
    if len(rest) + 1 == width and set(rest) == {text}:  # Every item failed in the same words.
        return False
    if _is_a_result(text):
        return False
    has_data = any(map(_is_a_result, rest))
    if _FOOTNOTE.fullmatch(text):
        is_narrow = len(rest) + 1 < width
        return is_apart or is_narrow or not has_data or not holds_names or text.endswith(":")
    is_stray = text[0].isalpha() and not holds_names and not cells.is_date(text) and width > 1
    if is_stray and (len(row) == 1 or (is_apart and len(rest) + 1 < width)):
        return True
    if has_data or (cells.is_date(text) and not is_apart):
        return False
    is_prose = " " in text and (text.count(" ") > 1 or not holds_names or len(row) < width)
    return width > 1 and (is_prose or (is_apart and not rest))


def _is_one_short(grid: Grid, rows: Ints, names: list[str]) -> bool:
    """R writes no name over its row labels. A decimal comma also adds a cell, but at the end."""
    if not len(rows) or not names[0] or (grid.filled(len(names))[rows] > 0).mean() < 0.5:
        return False
    if (grid.widths[rows] <= len(names)).any() or grid.filled(len(names) + 1)[rows].any():
        return False
    labels, second, last = (grid.column(at, rows[:500]).to_pylist() for at in (0, 1, len(names)))
    if len(set(labels)) < len(labels) and not all(map(cells.is_date, labels)):
        return False
    own_words = vocabulary.NAMERS | vocabulary.TIME_WORDS | vocabulary.COUNTERS | {"id"}
    if set(vocabulary.words(names[0])) <= own_words and all(map(cells.is_measured, second)):
        return False
    if all(label.isascii() and label.isdigit() for label in labels):
        steps = np.diff([float(label) for label in labels])
        is_counted = (steps == 1).all() and labels[0] in ("0", "1") and len(labels) > 1
        is_rising = (steps > 0).all() and len(labels) >= 8 and len(names) > 1
        has_points = all(any("." in cell for cell in own) for own in (second, last))
        return bool(is_counted or is_rising or (has_points and len(labels) >= 5))
    ends_in_samples = any(map(cells.is_measured, last))
    return ends_in_samples and not any(map(is_number, labels))


def _is_an_items_row(columns: list[Column]) -> bool:
    """A name over names, and then numbers in no order that are much like those below them."""
    first, *rest = columns[:50]
    labels = [first.name, *first.cells[:20].to_pylist()]
    if len(rest) < 3 or len(labels) < 2 or not all(is_number(column.name) for column in rest):
        return False
    if any(not label or cells.is_measured(label) or cells.is_date(label) for label in labels):
        return False
    own = np.array([roughly(column.name) for column in rest])
    texts = (text for column in rest for text in column.cells[:20].to_pylist())
    below = [roughly(text) for text in texts if is_number(text)]
    if not below or (own[1:] > own[:-1]).all() or (own[1:] < own[:-1]).all():
        return False
    is_alike = any(value % 1 for value in below) == any(value % 1 for value in own.tolist())
    return is_alike and min(below) / 3 <= own.min() and own.max() <= 3 * max(below)


def _check_names(columns: list[Column], row: int) -> list[str]:
    """Refuse a first row of data as the header."""
    names = [column.name for column in columns if column.name]
    if all(map(is_number, names)):
        if len(set(names)) == len(names) and all(name.isdigit() for name in names):
            return [f"The numbers in row {row} were taken as the items' names; {NO_HEADER}."]
    elif not any(map(cells.is_measured, names)) or not _reads_as_data(columns):
        return []
    raise InputError(f"row {row} holds numbers, not names; set header_row=, or, {NO_HEADER}")


def _reads_as_data(columns: list[Column]) -> bool:
    """The row begins with a date, or has a word that its column repeats."""
    if cells.is_date(columns[0].name) and not cells.is_measured(columns[0].name):
        return True
    wordy = [
        column for column in columns[:20] if column.name and not cells.is_measured(column.name)
    ]
    return any(pc.any(pc.equal(column.cells, column.name)).as_py() for column in wordy)
