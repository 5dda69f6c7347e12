"""What passes between the steps: a ragged grid of text, a table of named columns, and samples."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from probegap.io.tables.words import units
from probegap.model import limits
from probegap.model.arrays import Floats, Ints, Mask, absent
from probegap.model.errors import InputError, shown, unknown
from probegap.model.features import Features

TEXT = pa.large_string()
_ROWS_AT_ONCE = 500  # Few enough to be freed before the garbage collector looks at them twice.


def as_mask(flags: pa.Array) -> Mask:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def matches(texts: pa.Array, pattern: str) -> Mask:
    return as_mask(pc.match_substring_regex(texts, f"^(?:{pattern})$"))


def some(names: Sequence[str], most: int = 5) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(" ".join(name[:80].split()) for name in names[:most]) + rest


def cause_of(error: Exception) -> str:
    """A library's message about a damaged file may quote much of the file."""
    return str(error).partition("\n")[0][:200]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Grid:
    """Rows of any length, as one array of stripped cells."""

    def __init__(self, cells: pa.Array, widths: Ints, delimiter: str = "") -> None:
        self.cells, self.widths = pc.utf8_trim_whitespace(cells), widths
        self.delimiter, self.starts = delimiter, np.cumsum(widths) - widths

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]], delimiter: str = "") -> "Grid":
        rows, parts, widths = iter(rows), [pa.array([], TEXT)], list[int]()
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            parts.append(pa.array(list(chain.from_iterable(batch)), TEXT))
            widths += map(len, batch)
        return cls(pa.concat_arrays(parts), np.array(widths, dtype=np.int64), delimiter)

    @cached_property
    def _filled_before(self) -> Ints:
        filled = as_mask(pc.not_equal(self.cells, ""))
        return np.concatenate([np.zeros(1, np.int32), np.cumsum(filled, dtype=np.int32)])

    def filled(self, start: int = 0) -> Ints:
        """For each row, how many of its cells from this position on hold something."""
        first = self.starts + np.minimum(start, self.widths)
        return self._filled_before[self.starts + self.widths] - self._filled_before[first]

    def row(self, at: int) -> list[str]:
        return self.cells.slice(self.starts[at], self.widths[at]).to_pylist()

    def column(self, at: int, rows: Ints) -> pa.Array:
        places = pa.array(self.starts[rows] + at, mask=self.widths[rows] <= at)
        return self.cells.take(places).fill_null("")


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: pa.Array  # Stripped text without nulls, or numbers.
    unit: str = ""  # From a row of units, or from the column's type.
    is_index: bool = False  # A DataFrame's index labels the rows, and is never an item.

    @property
    def is_text(self) -> bool:
        return self.cells.type == TEXT

    @cached_property
    def plain(self) -> Floats | None:
        """The numbers, with NaN for a blank, if no cell needs a closer look."""
        try:
            for cells in (self.cells[:50], self.cells):  # Failing on a long column is slow.
                if self.is_text:
                    cells = pc.if_else(pc.equal(cells, ""), None, cells)
                numbers = cells.cast(pa.float64(), safe=False)
        except pa.ArrowInvalid:
            return None
        return numbers.to_numpy(zero_copy_only=False)

    @cached_property
    def distinct(self) -> tuple[pa.Array, Ints]:
        """The distinct cells as text, in order of appearance, and each row's place among them."""
        encoded = self.cells.dictionary_encode(null_encoding="encode")
        texts = encoded.dictionary
        if pa.types.is_floating(texts.type):
            numbers = texts.to_numpy(zero_copy_only=False)
            texts = pa.array(["" if x != x else str(x).removesuffix(".0") for x in numbers], TEXT)
        return texts.cast(TEXT).fill_null(""), encoded.indices.to_numpy()

    def text_at(self, row: int) -> str:
        cell = self.cells[int(row)].as_py()
        return "" if cell is None else cell if self.is_text else str(cell).removesuffix(".0")


@dataclass
class Table:
    columns: list[Column]
    rows: Ints  # Each row's number in the file, for messages.
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)  # The entries of missing= and replace= in use.
    features: list[Column] = field(default_factory=list)  # Set aside, but on the same rows.

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]

    def find(self, name: str) -> int | None:
        """The column of this name, or else of this name in any case, or else with a unit too."""
        spellings: list[Any] = [str, str.casefold, lambda own: units.in_header(own).stem.casefold()]
        for spell, wanted in zip(spellings, (name, name.casefold(), name.casefold()), strict=True):
            found = [at for at, own in enumerate(self.header) if spell(own) == wanted]
            if len(found) > 1 and spell is not spellings[-1]:
                raise InputError(f"two columns are named {shown(name)}")
            if len(found) == 1:
                return found[0]
        return None

    def require(self, name: str) -> int:
        for spelling in (name, name.strip("[]")):  # A command's list of one comes as text.
            if (found := self.find(spelling)) is not None:
                return found
        raise unknown("column", name, self.header)

    def take(self, places: Ints) -> None:
        limits.within(len(places) * len(self.columns + self.features), limits.SAMPLE_CELLS, "cells")
        self.columns, self.features = (
            [replace(c, cells=c.cells.take(places)) for c in own]
            for own in (self.columns, self.features)
        )
        self.rows = self.rows[places]

    def drop(self, unwanted: Mask) -> None:
        if unwanted.any():
            self.take(np.flatnonzero(~unwanted))


@dataclass
class Measurements:
    form: str  # In words, for people.
    samples: dict[str, Floats]  # NaN where missing. A location is a row of coordinates.
    unit: str = ""
    item_keys: dict[str, dict[str, Any]] = field(default_factory=dict)  # By key, then by item.
    side_by_side: bool = False
    on_sphere: bool = False
    notices: list[str] = field(default_factory=list)
    asides: list[str] = field(default_factory=list)  # What the user asked for, so no run tells it.
    rows: Ints | None = None  # Of a long table: for each of its rows, its sample's place.
    features: Features | None = None
    dated_by: str = ""

    @property
    def signals(self) -> dict[str, list[str]]:
        return self.features.signals if self.features else {}

    @property
    def probes(self) -> list[str]:
        return [*self.samples, *self.signals]

    def present(self, name: str) -> Floats:
        own = self.samples[name]
        return own[~absent(own)]
