"""Step 5 for the columns of `signals=` and `context=`.

They are set aside before the table is classified, so they never look like items or like keys.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from probegap.io.tables.converting.conversion import Converter
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.table import Column, Measurements, Table, counted, some
from probegap.io.tables.words import cells
from probegap.model import limits
from probegap.model.arrays import Floats, Ints
from probegap.model.errors import InputError, shown, unknown
from probegap.model.features import Feature, Features

MOST_LEVELS = 50  # A column of numbers with a stray word is no text if it has more than these.
_NO_ITEMS = "every column is a signal or context, so there is nothing to choose"


def set_aside(table: Table, options: Options) -> tuple[Options, list[str]]:
    """The options under the table's own names, and the features that are rows and not columns."""
    if not options.features:
        return options, []
    places = {name: table.find(name) for name in options.features}
    own = {name: name if at is None else table.header[at] for name, at in places.items()}
    in_rows = [name for name, at in places.items() if at is None]
    for name in in_rows:
        if not any(name in c.distinct[0].to_pylist() for c in table.columns if c.is_text):
            raise unknown("column", name, table.header)
    if len(named := pd.Series([own[name] for name in options.features])) > named.nunique():
        raise InputError(
            f"column {shown(named[named.duplicated()].iloc[0])} is listed twice in signals= and "
            "context=; if one signal builds on another, say so with `after` in an item_table"
        )
    taken = [at for at in places.values() if at is not None]
    for name in filter(None, (*options.item_column, options.value_column)):
        if table.find(name) in taken:
            raise InputError(f"column {shown(name)} holds the samples, so it cannot be a feature")
    still_needed = [table.find(name) for name in options.row_column or []]
    where = {name: own for name, own in options.where.items() if table.find(name) not in taken}
    listed = [name for name in options.columns if table.find(name) not in taken]
    table.features = [table.columns[at] for at in taken]
    table.columns = [
        column for at, column in enumerate(table.columns) if at not in taken or at in still_needed
    ]
    if not table.columns or (options.columns and not listed):
        raise InputError(_NO_ITEMS)
    signals = {
        own[name] if columns == [name] else name: [own[column] for column in columns]
        for name, columns in options.signals.items()
    }
    context = [own[name] for name in options.context]
    return replace(options, signals=signals, context=context, columns=listed, where=where), in_rows


def _as_text(column: Column, absent: set[str]) -> Feature:
    texts, codes = column.distinct[0].to_pylist(), column.distinct[1]
    levels = sorted(text for text in texts if not cells.is_missing(text) and text not in absent)
    places = {text: at for at, text in enumerate(levels)}
    return Feature(np.array([places.get(text, np.nan) for text in texts], float)[codes], levels)


def _read(table: Table, column: Column, options: Options) -> Feature:
    """Any number is taken as it is, since a feature only counts by its rank."""
    texts = column.distinct[0].to_pylist() if column.plain is None else []
    given = {text: own for text, own in options.replace.items() if text in texts and text}
    absent = set(options.missing)
    words = [t for t in texts if not (cells.is_missing(t) or cells.is_measured(t) or t in given)]
    failed = [word for word in words if cells.is_failure(word) and word not in absent]
    other = set(words) - absent - set(failed)
    if other and (len(texts) <= MOST_LEVELS or len(other) > len(texts) / 2):
        table.matched |= {text.lower() for text in absent.intersection(texts)}
        if sum(map(cells.is_measured, texts)) >= len(other):
            table.notices.append(
                f"{shown(column.name)} has numbers, but is read as text with no order, because of "
                f"{some([shown(word) for word in sorted(other)])}. replace= can give them numbers."
            )
        return _as_text(column, absent)
    alone = Table([column], table.rows, table.delimiter, matched=table.matched)
    markers = Options(decimal=options.decimal, missing=[*options.missing, *failed], replace=given)
    values = Converter(alone, markers).feature(0)
    table.notices += [f"{column.name}: {notice}" for notice in alone.notices]
    return Feature(np.clip(values, -limits.MAGNITUDE, limits.MAGNITUDE))


def _by_row(table: Table, name: str, values: Floats, rows: Ints) -> Floats:
    """In a long table, a feature is written beside one sample of its row, or beside several."""
    ends = pd.Series(values).groupby(rows).agg(["min", "max"])
    if len(clashes := ends.index[ends["min"] < ends["max"]]):
        first = table.rows[rows == clashes[0]][:5]
        raise InputError(
            f"{shown(name)} differs between samples that were paired into one row (rows "
            f"{some(list(map(str, first)))}); a signal or context has one value a row, and "
            f"{spelled('row_column', 'NAME')} says which samples form a row"
        )
    return ends["min"].to_numpy()


def add_to(found: Measurements, table: Table, options: Options, in_rows: list[str]) -> None:
    if not options.features:
        return
    if len({len(own) for own in found.samples.values()}) > 1:
        raise InputError(
            "signals and context need samples that form rows, but the items have unequally many; "
            f"{spelled('row_column', 'NAME')} says which were taken together"
        )
    columns = {column.name: _read(table, column, options) for column in table.features}
    if found.rows is not None:
        columns = {
            name: replace(own, values=_by_row(table, name, own.values, found.rows))
            for name, own in columns.items()
        }
    for name in in_rows:
        if name not in found.samples or found.samples[name].ndim > 1:
            raise unknown("column", name, [*table.header, *found.samples])
        columns[name] = Feature(found.samples.pop(name))
    if not found.samples:
        raise InputError(_NO_ITEMS)
    for name in (name for name in (*options.signals, *columns) if name in found.samples):
        raise InputError(f"{shown(name)} names both an item and a signal or context")
    for name in (name for name in options.signals if name in columns):
        if name not in options.signals[name]:
            raise InputError(f"signal {shown(name)} has the name of a column that it does not show")
    table.notices += _notices(columns)
    found.features, found.side_by_side = Features(columns, options.signals, options.context), True


def _notices(columns: dict[str, Feature]) -> list[str]:
    holes = {name: int(np.isnan(own.values).sum()) for name, own in columns.items()}
    lacking = [f"{name} ({count:,})" for name, count in holes.items() if count]
    unique = [n for n, c in columns.items() if len(c.levels or ()) > 0.9 * len(c.values) > 9]
    notices = {
        f"{counted(sum(holes.values()), 'cell')} of features had no value, and each counts as a "
        f"probe that failed: {some(lacking)}.": lacking,
        f"These have another text on nearly every row, so they tell nothing: {some(unique)}. Give "
        "a date as numbers, such as its hour and its weekday.": unique,
    }
    return [notice for notice, names in notices.items() if names]
