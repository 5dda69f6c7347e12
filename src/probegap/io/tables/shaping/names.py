"""The item that each row belongs to, and what a table says about each item."""

import ast
import json
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from probegap.io.tables.classifying import selection
from probegap.io.tables.converting.conversion import Converter
from probegap.io.tables.table import TEXT, Column, Table
from probegap.io.tables.words import cells, units
from probegap.io.tables.words.vocabulary import ITEM_KEYS
from probegap.model import limits
from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.errors import InputError, shown, unknown

LIST_KEYS = ("covers", "after")


@dataclass
class Items:
    names: list[str]  # In order of appearance. Rows with no item have the empty name.
    codes: Ints  # By row.

    @classmethod
    def of(cls, table: Table, places: list[int]) -> "Items":
        parts, codes = [()], np.zeros(len(table.rows), np.int64)  # type: tuple[list[Any], Ints]
        for column in (table.columns[at] for at in places):
            _check_exact(column)
            texts, own = column.distinct
            limits.within(len(texts), limits.ITEMS + 1, "items")
            codes, pairs = pd.factorize(codes * len(texts) + own)
            limits.within(len(pairs), limits.ITEMS + 1, "items")
            listed = texts.to_pylist()
            parts = [(*parts[pair // len(texts)], listed[pair % len(texts)]) for pair in pairs]
        names = ["/".join(own) if any(own) else "" for own in parts]
        if len(set(names)) < len(names):
            twice = pd.Series(names)[lambda series: series.duplicated()].iloc[0]
            raise InputError(f"two different items would both be named {shown(twice)}")
        return cls(names, codes)

    def owner(self, row: int) -> str:
        return self.names[self.codes[row]]

    def rows_of(self, names: list[str]) -> Mask:
        wanted = set(names)
        return np.array([name in wanted for name in self.names], bool)[self.codes]

    def grouped(self) -> dict[str, Ints]:
        # A stable sort of 16-bit numbers takes linear time.
        small = self.codes.astype(np.uint16) if len(self.names) <= 2**16 else self.codes
        ends = np.cumsum(np.bincount(self.codes))[:-1]
        return dict(zip(self.names, np.split(np.argsort(small, kind="stable"), ends), strict=False))


def with_units_of_names(table: Table, items: Items, values: list[int]) -> int | None:
    """Names such as `bonn (ms)` were headers once. Adds a column of their units, if they count."""
    found = [units.in_header(name) for name in items.names]
    symbols = [own.unit.symbol if own.unit and own.is_bracketed else "" for own in found]
    columns = [table.columns[at] for at in values]
    if not any(own.is_sure and own.is_bracketed for own in found) or any(
        column.unit or units.in_header(column.name).is_sure for column in columns
    ):
        return None
    table.columns.append(Column("", pa.array(symbols, TEXT).take(items.codes)))
    return len(table.columns) - 1


def _check_exact(column: Column) -> None:
    """pandas turns whole numbers into floats as soon as one is missing."""
    if pa.types.is_floating(column.cells.type) and column.plain is not None:
        exact = 2**24 if column.cells.type == pa.float32() else 2**53
        if (np.abs(column.plain) >= exact).any():
            raise InputError(
                f"the ids in column {shown(column.name)} are floats, and too large to tell apart; "
                "load them as text or as Int64"
            )


def matching(wanted: list[str], names: list[str], option: str = "exclude") -> list[str]:
    """The names that an option lists. A header's unit may be left off."""
    stems, found = [units.in_header(name).stem for name in names] if wanted else [], []
    for entry in wanted:
        places = selection.places_of(entry, names) or selection.places_of(entry, stems)
        if not places:
            raise unknown(f"item in {option}=", entry, filter(None, names))
        found += [names[at] for at in places]
    return found


def key_columns(table: Table, taken: set[int], wanted: list[str] | None) -> dict[str, int]:
    """`wanted` are the problem's keys of an item, or None without a problem."""
    found = {key: table.find(key) for key in (*ITEM_KEYS, *(wanted or []))}
    present = {key: at for key, at in found.items() if at is not None and at not in taken}
    unused = [key for key in present if wanted is not None and key not in ("cost", *wanted)]
    if unused:
        table.notices.append(f"This problem has no use for the column {', '.join(unused)}.")
    return {key: at for key, at in present.items() if key not in unused}


def entries_of(text: str) -> list[str]:
    """A list as JSON or Python writes it, or entries split by spaces, commas or semicolons."""
    if text[:1] + text[-1:] in ("[]", "{}", "()") and len(text) < 10**7:
        is_json = re.fullmatch(r'\[(".*"|[-0-9., eE+nul]*)\]', text, re.S)
        is_python = re.fullmatch(r".\s*(('[^'\\\0\n]*')\s*(,\s*|(?=.$)))+.", text)
        try:
            if is_json or is_python:
                listed = json.loads(text) if is_json else ast.literal_eval(f"[{text[1:-1]}]")
                return ["" if entry is None else str(entry) for entry in listed]
        except (ValueError, SyntaxError, RecursionError):
            pass
        return [a or b for a, b in re.findall(r"'([^']*)'|([^\s,;]+)", text[1:-1])]
    return re.findall(r"[^\s,;]+", text)


def item_keys(
    converter: Converter, keys: dict[str, int], items: Items, text_keys: Collection[str]
) -> dict[str, dict[str, Any]]:
    """By key, and then by item."""
    found: dict[str, dict[str, Any]] = {}
    for key, at in keys.items():
        entries, meaning = _key_entries(converter, key, at, items, key in text_keys)
        ranges = pd.Series(entries).groupby(items.codes).agg(["min", "max"]).dropna()
        found[key] = {}
        for code, *ends in ranges.itertuples():
            name, (low, high) = items.names[code], map(meaning, ends)
            if low != high:
                raise InputError(f"item {shown(name)} has two values of {key}: {low} and {high}")
            found[key][name] = low
    return found


def _key_entries(
    converter: Converter, key: str, at: int, items: Items, is_text: bool
) -> tuple[Floats, Callable[[float], Any]]:
    """A number for each row, and what it stands for. A problem's own key may be any text."""
    try:
        if key not in LIST_KEYS and not is_text:
            return converter.item_key(at, items.owner), _whole_if_possible
    except InputError:
        if key in ITEM_KEYS:
            raise
    texts, codes = converter.table.columns[at].distinct
    listed = texts.to_pylist()

    def meaning(code: float) -> Any:
        text = listed[int(code)]
        return (
            [entry for entry in entries_of(text) if entry]
            if key in LIST_KEYS and not is_text
            else text
        )

    return np.where(np.array([not text for text in listed])[codes], np.nan, codes), meaning


def _whole_if_possible(number: float) -> int | float:
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else number


def drop_unnamed(table: Table, items: Items, values: list[int]) -> bool:
    """Leave out the rows with neither an item nor a sample. Returns whether there were any."""
    if "" not in items.names:
        return False
    unnamed = items.rows_of([""])
    for column in (table.columns[at] for at in values):
        texts = Column("", column.cells.filter(unnamed)).distinct
        filled = np.array([not cells.is_missing(text) for text in texts[0].to_pylist()])[texts[1]]
        if filled.any():
            raise InputError(f"row {table.rows[unnamed][filled][0]} has a sample but no item")
    table.drop(unnamed)
    return True
