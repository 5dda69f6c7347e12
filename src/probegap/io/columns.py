"""Which columns of a sheet hold which item's samples: long, wide or locations."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from probegap.io import numbers
from probegap.io.sheets import Sheet
from probegap.model import limits
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, shown, unknown

ITEM_COLUMNS = ("cost", "size", "weight", "profit")
_DATE_NAMES = {"date", "datetime", "timestamp", "epoch", "year", "month", "week", "day", "hour"}
_COUNTER_NAMES = {"index", "idx", "level_0", "row", "id", "#", "time", "sample", "trial", "run"}
_COUNTER_WORDS = re.compile(r"(n|no|nr|num|number|t|obs|row[ _]?(no|num|number|id))\.?")
_TOTALS = {"total", "totals", "grand total", "sum", "mean", "average"}
_DATE = r"[0-9]{1,4}[-/.][0-9A-Za-z]{1,3}[-/.][0-9]{1,4}.*|[0-9]{1,2}:[0-9]{2}.*"


@dataclass
class Measurements:
    samples: dict[str, Floats]  # NaN where missing. Locations are rows of x and y.
    item_keys: dict[str, dict[str, Any]] = field(default_factory=dict)  # By key, then by item.
    side_by_side: bool = False


@dataclass(frozen=True)
class Choices:
    """The options that settle what the columns mean."""

    item_column: str | None = None
    value_column: str | None = None
    columns: list[str] | None = None
    decimal: str | None = None


def measurements(
    sheet: Sheet, choices: Choices, on_points: bool, wanted: list[str]
) -> Measurements:
    """`wanted` are the item keys that the problem has. Notices go to the sheet."""
    if sheet.cells.empty:
        raise InputError("there are no samples under the header")
    item = _named(sheet, choices.item_column, "item")
    value = _named(sheet, choices.value_column, "value")
    x, y = (sheet.column(axis) if item is not None else None for axis in "xy")
    if on_points:
        if item is None or x is None or y is None:
            raise InputError("this problem needs locations, in columns item, x and y")
        return _long(sheet, choices, item, [x, y], wanted)
    if item is not None and value is not None:
        return _long(sheet, choices, item, [value], wanted)
    if x is not None and y is not None:
        raise InputError(
            "columns x and y are locations; choose a metric problem, or set value_column="
        )
    if (item is not None or value is not None) and not choices.columns:
        absent, option = ("value", "value_column") if value is None else ("item", "item_column")
        raise InputError(
            f"no column is named {absent!r} among {shown(sheet.header, 120)}; name it with "
            f"{option}=, or list the items of a wide table with columns="
        )
    return _wide(sheet, choices)


def _named(sheet: Sheet, given: str | None, usual: str) -> int | None:
    found = sheet.column(usual if given is None else str(given))
    if given is not None and found is None:
        raise unknown("column", given, sheet.header)
    return found


def _decimal(sheet: Sheet, choices: Choices, columns: list[int]) -> str:
    if choices.decimal:
        return choices.decimal
    mark, notices = numbers.decimal_mark([sheet.cells[at] for at in columns], sheet.delimiter)
    sheet.notices += notices
    return mark


def _floats(sheet: Sheet, at: int, decimal: str, owners: pd.Series | None, signed: bool) -> Floats:
    values = numbers.to_floats(sheet.cells[at], sheet.header[at], decimal)
    wrong = np.flatnonzero((np.abs(values) > limits.MAGNITUDE) | ((values < 0) & (not signed)))
    if len(wrong):
        row, value = wrong[0], values[wrong[0]]
        item = sheet.header[at] if owners is None else owners.iloc[row]
        what = "a sample" if owners is None else sheet.header[at]
        cause = "must not be negative" if value < 0 and not signed else "must be finite"
        raise InputError(
            f"row {sheet.cells.index[row]}, item {shown(item)}: {what} {cause}, but is {value:g}"
        )
    return values


def _drop_totals(sheet: Sheet, labels: int) -> None:
    column = sheet.cells[labels]
    while column.dtype.kind not in "fiu" and len(column) > 2:
        last = column.iloc[-1]
        if last.casefold().rstrip(":") not in _TOTALS or (column == last).sum() > 1:
            break
        sheet.notices.append(f"Row {column.index[-1]} ({last}) is a summary, and was left out.")
        sheet.cells, column = sheet.cells.iloc[:-1], column.iloc[:-1]


def _long(
    sheet: Sheet, choices: Choices, item: int, values: list[int], wanted: list[str]
) -> Measurements:
    _drop_totals(sheet, item)
    present = {key: at for key in (*ITEM_COLUMNS, *wanted) if (at := sheet.column(key)) is not None}
    present = {key: at for key, at in present.items() if at not in (item, *values)}
    if unused := [key for key in present if key not in ("cost", *wanted)]:
        sheet.notices.append(f"This problem has no use for the column {', '.join(unused)}.")
    keys = {key: at for key, at in present.items() if key not in unused}
    decimal = _decimal(
        sheet, choices, [*values, *(at for key, at in keys.items() if key != "covers")]
    )

    names = sheet.cells[item]
    if names.dtype.kind in "fiu":
        names = names.astype("str").fillna("").str.removesuffix(".0")
    blank = names == ""
    empty_rows = blank & np.all([numbers.missing(sheet.cells[at]) for at in values], axis=0)
    if (blank & ~empty_rows).any():
        raise InputError(f"row {names.index[blank & ~empty_rows][0]} has a sample but no item")
    sheet.cells, names = sheet.cells[~empty_rows], names[~empty_rows]
    codes, found = pd.factorize(names)
    limits.within(len(found), limits.ITEMS, "items")
    order = np.argsort(codes, kind="stable")
    rows_of = dict(zip(found, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=False))
    read = np.column_stack([_floats(sheet, at, decimal, names, len(values) > 1) for at in values])
    read[np.isnan(read).any(axis=1)] = np.nan
    result = Measurements(
        {name: read[rows] if len(values) > 1 else read[rows, 0] for name, rows in rows_of.items()}
    )
    for key, at in keys.items():
        if key == "covers":
            entries = sheet.cells[at].astype("str").fillna("").to_numpy(dtype=object)
            given = entries != ""
        else:
            entries = _floats(sheet, at, decimal, names, signed=False)
            given = ~np.isnan(entries)
        result.item_keys[key] = {}
        for name, rows in rows_of.items():
            distinct = np.unique(entries[rows[given[rows]]])
            if len(distinct) > 1:
                raise InputError(
                    f"item {shown(name)} has two values of {key}: {distinct[0]} and {distinct[1]}"
                )
            if len(distinct):
                only = distinct[0]
                result.item_keys[key][name] = (
                    re.findall(r"[^\s,;]+", only) if key == "covers" else only
                )
    return result


def _why_not_an_item(name: str, column: pd.Series, first: bool) -> str:
    """Empty for a column of samples. A few stray words among numbers are an error later on."""
    present = column[~numbers.missing(column)]
    if present.empty:
        return "empty"
    if numbers.numeric(present).mean() < 0.5:
        return "dates" if present.str.fullmatch(_DATE).mean() > 0.5 else "text"
    word = name.casefold()
    if word in _DATE_NAMES:
        return "dates"
    if not word or word.startswith("unnamed:"):
        return "row numbers" if first or word else ""
    steps = np.diff(pd.to_numeric(present, errors="coerce").to_numpy(dtype=float))
    counted = len(present) == len(column) > 1 and (steps == 1).all()
    if word in _COUNTER_NAMES:
        return "row numbers" if (steps > 0).all() or word in ("index", "level_0", "id", "#") else ""
    hinted = _COUNTER_WORDS.fullmatch(word) and first
    return "row numbers" if counted and (hinted or len(present) >= (5 if first else 10)) else ""


def _wide(sheet: Sheet, choices: Choices) -> Measurements:
    header = sheet.header
    if choices.columns:
        kept = [_named(sheet, name, "") or 0 for name in choices.columns]
    else:
        limits.within(len(header), limits.ITEMS, "columns")
        _drop_totals(sheet, 0)
        reasons = {
            at: _why_not_an_item(name, sheet.cells[at], at == 0) for at, name in enumerate(header)
        }
        kept = [at for at, reason in reasons.items() if not reason]
        _refuse_long_in_disguise(sheet, reasons, kept)
        left_out = [(header[at] or "the unnamed first", why) for at, why in reasons.items() if why]
        left_out = [
            (name, why) for name, why in left_out if (name, why) != ("the unnamed first", "empty")
        ]
        if left_out:
            listed = ", ".join(f"{name} ({why})" for name, why in left_out[:10])
            more = f" and {len(left_out) - 10} more" if len(left_out) > 10 else ""
            sheet.notices.append(
                f"Columns left out: {listed}{more}. columns= lists the items to use."
            )
    names = [header[at] for at in kept]
    if "" in names:
        raise InputError(f"column {kept[names.index('')] + 1} holds numbers but has no name")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"two columns are named {shown(name)}")
    decimal = _decimal(sheet, choices, kept)
    samples = {header[at]: _floats(sheet, at, decimal, None, signed=False) for at in kept}
    return Measurements(samples, side_by_side=True)


def _refuse_long_in_disguise(sheet: Sheet, reasons: dict[int, str], kept: list[int]) -> None:
    if not kept:
        raise InputError(f"no column of {shown(sheet.header, 120)} holds numbers; check delimiter=")
    measured = [at for at in kept if sheet.header[at].casefold() not in ITEM_COLUMNS]
    labels = [
        at for at, why in reasons.items() if why == "text" and sheet.cells[at].duplicated().any()
    ]
    if labels and len(measured) == 1:
        value = sheet.header[measured[0]]
        raise InputError(
            f"this looks like one sample a row; if so, set item_column={sheet.header[labels[0]]} "
            f"value_column={value}, and otherwise list the items with columns="
        )
