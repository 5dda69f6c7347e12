"""Which samples of a long table belong to one row: the same task, or the same moment.

A *key* is one or more columns that say so. Samples with one key form a row, and where an item has
several under one key, its first goes with the others' first, and so on.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pyarrow import compute as pc

from probegap.io.tables.classifying.kinds import Kind, Profile, blanks_of
from probegap.io.tables.options import spelled
from probegap.io.tables.shaping.names import Items
from probegap.io.tables.table import Column, Table
from probegap.model import limits
from probegap.model.arrays import Ints
from probegap.model.errors import InputError, shown

# A column is a key if the rows that it makes are this full, and most samples get a partner. Chance
# does that to no column of measurements. One that repeats within an item must do far better.
LEAST_FULL, LEAST_FULL_IF_REPEATED = 0.4, 0.95
STRAY_REPEATS, MOST_REPEATS = 0.05, 30


def counted_within(groups: Ints) -> Ints:
    """For each entry, how many earlier ones are in its group."""
    return np.asarray(pd.Series(groups).groupby(groups, sort=False).cumcount(), np.int64)


@dataclass(frozen=True, eq=False)
class RowKey:
    places: tuple[int, ...]  # Of its columns.
    codes: Ints  # By sample, and numbered in order of appearance.
    items: Items

    @classmethod
    def of(cls, table: Table, at: int, items: Items) -> "RowKey":
        column = table.columns[at]
        codes = column.cells.dictionary_encode(null_encoding="encode").indices.to_numpy()
        key = cls((at,), codes.astype(np.int64), items)
        if not key.may_fill_rows or not (blank := blanks_of(column)).any():
            return key
        apart = np.where(blank, -1 - np.arange(len(codes)), codes)  # A blank pairs with nothing.
        return cls((at,), pd.factorize(apart)[0], items)

    def with_another(self, other: "RowKey") -> "RowKey":
        codes = pd.factorize(self.codes * other.variety + other.codes)[0]
        return RowKey(tuple(sorted(self.places + other.places)), codes, self.items)

    @cached_property
    def variety(self) -> int:
        return int(self.codes.max()) + 1

    @property
    def may_fill_rows(self) -> bool:
        return 1 < self.variety <= len(self.codes) / len(self.items.names) / LEAST_FULL

    @cached_property
    def _cells(self) -> Ints:
        return self.codes * len(self.items.names) + self.items.codes

    @cached_property
    def _counts(self) -> Ints:
        """By key and item."""
        width = len(self.items.names)
        return np.bincount(self._cells, minlength=self.variety * width).reshape(-1, width)

    @cached_property
    def fullness(self) -> float:
        if not self.may_fill_rows:
            return 0.0
        return len(self.codes) / (self._counts.max(axis=1).sum() * len(self.items.names))

    @property
    def is_unique(self) -> bool:
        return bool(np.count_nonzero(self._counts) >= (1 - STRAY_REPEATS) * len(self.codes))

    @property
    def is_plausible(self) -> bool:
        if self.fullness < LEAST_FULL:
            return False
        if not self.is_unique:
            few = self._counts.max() <= min(self.variety, MOST_REPEATS)
            return bool(few and self.fullness >= LEAST_FULL_IF_REPEATED)
        partnered = self._counts[np.count_nonzero(self._counts, axis=1) > 1]
        return bool(partnered.sum() > len(self.codes) / 2)

    def settles(self, other: "RowKey") -> bool:
        """Whether samples that share this key always share the other too."""
        theirs = np.empty(self.variety, np.int64)
        theirs[self.codes] = other.codes
        return bool((theirs[self.codes] == other.codes).all())

    @cached_property
    def rows(self) -> Ints:
        """By sample, and numbered in order of appearance."""
        if self.may_fill_rows and self._counts.max() == 1:
            return self.codes
        repeats = counted_within(self._cells)
        return pd.factorize(self.codes * (repeats.max() + 1) + repeats)[0]


def _grown(key: RowKey, others: list[RowKey]) -> RowKey:
    """A task that was run several times needs the column that counts the runs as well."""
    while not key.is_unique:
        wider = (key.with_another(other) for other in others)
        finer = [both for both in wider if both.variety >= 1.5 * key.variety]
        best = max(finer, key=lambda both: both.fullness, default=None)
        if best is None or best.fullness < max(LEAST_FULL, 0.9 * key.fullness):
            break
        key = best
    return key


def _ticks_within_rows(key: RowKey, position: Ints) -> bool:
    """Whether these times only differ because the items of a round were measured in turn."""
    counts = np.bincount(key.items.codes)
    return bool(counts.min() == counts.max()) and key.settles(RowKey((), position, key.items))


def found_key(table: Table, spare: dict[int, Profile], items: Items) -> RowKey | None:
    """The only key that the spare columns hold, if they hold one."""
    usable = [at for at, profile in spare.items() if profile.kind not in (Kind.EMPTY, Kind.LISTS)]
    singles = [RowKey.of(table, at, items) for at in usable] if len(items.names) > 1 else []
    singles = sorted((k for k in singles if k.fullness >= LEAST_FULL), key=lambda k: -k.variety)
    repeated = [key for key in singles if not key.is_unique]
    grown = [_grown(key, repeated[1:]) if key in repeated[:1] else key for key in singles]
    keys: list[RowKey] = []
    for key in sorted((k for k in grown if k.is_plausible), key=lambda key: -key.variety):
        is_time = all(spare[at].kind is Kind.DATES for at in key.places)
        if is_time and key.fullness < 1 and _ticks_within_rows(key, counted_within(items.codes)):
            continue
        if not any(own.settles(key) or np.array_equal(own.rows, key.rows) for own in keys):
            keys.append(key)
    if len(keys) > 1:
        first, second = ([table.header[at] for at in key.places] for key in keys[:2])
        options = (spelled("row_column", n if len(n) > 1 else n[0]) for n in (first, second))
        raise InputError(
            f"both {shown(' with '.join(first))} and {shown(' with '.join(second))} could say "
            "which samples were taken together, and they disagree; choose with "
            f"{' or '.join(options)}, or pair them by position with {spelled('row_column', [])}"
        )
    return keys[0] if keys else None


def given_key(table: Table, places: list[int], items: Items) -> RowKey | None:
    keys = [RowKey.of(table, at, items) for at in places]
    while len(keys) > 1:
        keys.append(keys.pop().with_another(keys.pop()))
    return keys[0] if keys else None


def _sorted_rows(key: RowKey, columns: list[Column]) -> Ints:
    firsts = np.unique(key.rows, return_index=True)[1]
    cells = (own.cells if own.plain is None else own.plain for own in reversed(columns))
    ranks = [pc.rank(pc.take(own, firsts), tiebreaker="dense").to_numpy() for own in cells]
    return np.argsort(np.lexsort(ranks))[key.rows]


def rows_by(key: RowKey, table: Table) -> Ints:
    """Each sample's row. Rows keep the file's order if it has one, and else take the key's."""
    cells = (int(key.rows.max()) + 1) * len(key.items.names)
    limits.within(cells, limits.SAMPLE_CELLS, "cells once the samples are paired by row_column")
    by_item = np.concatenate(list(key.items.grouped().values()))

    def steps_back(rows: Ints) -> int:
        return int(((np.diff(rows[by_item]) < 0) & (np.diff(key.items.codes[by_item]) == 0)).sum())

    if not (as_written := steps_back(key.rows)):
        return key.rows
    in_order = _sorted_rows(key, [table.columns[at] for at in key.places])
    is_nearly_kept = as_written <= min(len(key.rows) / 10, steps_back(in_order) - 1)
    return key.rows if is_nearly_kept else in_order
