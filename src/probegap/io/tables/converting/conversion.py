"""Step 4: from cells to numbers in one unit, with NaN where a sample is missing."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from probegap.io.tables.converting import one_unit, splitting
from probegap.io.tables.converting.one_unit import Quantities
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.table import Column, Table, as_mask, counted
from probegap.io.tables.words import cells, numbers, units
from probegap.model import limits
from probegap.model.arrays import Floats, Mask
from probegap.model.errors import InputError, shown

Owner = Callable[[int], str]  # The item that a row belongs to.
SENTINEL_GAP, MOST_MARKERS, FEWEST_LOSSES = 4, 4, 2
_MARKER = re.compile(r"-([1-3]|[789]+)")
_SENTINEL = re.compile(
    r"9{3,}(\.9+)?|[67]999|7{4,}|8{4,}|32767|32768|65535|214748364[78]|429496729[56]|"
    r"1e\+(20|3[0-8])|9\.91?e\+37|(9\.96921|3\.40282|1\.79769|9\.22337|1\.84467)[0-9]*e\+[0-9]+"
)


class Converter:
    """The columns of one table share a decimal mark."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options, self.decimal = table, options, options.decimal or "."
        self.markers = dict.fromkeys(options.missing, "") | options.replace
        self.markers = {text.lower(): meaning for text, meaning in self.markers.items()}
        self._splits: dict[Column, splitting.Split] = {}

    def _split_of(self, column: Column) -> splitting.Split:
        if column not in self._splits:
            self._splits[column] = splitting.split(column.distinct[0], list(self.markers))
        return self._splits[column]

    def settle_decimal(self, places: list[int]) -> list[str]:
        columns = [self.table.columns[at] for at in places if self.table.columns[at].is_text]
        unusual = (self._split_of(column).digits for column in columns if column.plain is None)
        has_commas = any(
            pc.any(pc.match_substring_regex(own, r",|\..*\.")).as_py() for own in unusual
        )
        self.decimal = self.options.decimal or "."
        if self.options.decimal or not (has_commas or self.table.delimiter == ";"):
            return []
        digits = [self._split_of(column).digits for column in columns]
        ends = np.cumsum([len(own) for own in digits])

        def row_of(place: int) -> int:
            which = int(np.searchsorted(ends, place, side="right"))
            own = place - ends[which] + len(digits[which])
            return int(self.table.rows[(columns[which].distinct[1] == own).argmax()])

        self.decimal, notices = numbers.decimal_mark(digits, self.table.delimiter, row_of)
        return notices

    def rough(self, places: list[int], unit_column: int | None) -> Floats:
        """By row and column, with NaN for all that is unclear. It serves to spot summaries."""
        try:
            self.settle_decimal(places)
        except InputError:
            self.decimal = "," if self.table.delimiter == ";" else "."
        read = [self._read(self.table.columns[at], strict=False) for at in places]
        try:
            return np.column_stack(self._in_one_unit(read, unit_column)[0])
        except InputError:
            return np.column_stack([own.values for own in read])

    def samples(
        self,
        places: list[int],
        unit_column: int | None,
        owner: Owner | None,
        signed: bool = False,
        locations: bool = False,
        feature_rows: Mask | None = None,
    ) -> tuple[list[Floats], str]:
        """The columns' numbers, and their unit. Notices go to the table."""
        checked = read = [self._read(self.table.columns[at], strict=True) for at in places]
        if feature_rows is not None and feature_rows.any():
            checked = [replace(r, values=np.where(feature_rows, np.nan, r.values)) for r in read]
        for own in checked:
            self._check_range(own, owner, signed or locations)
        self._check_sentinels(checked)
        if signed and not locations:
            self._check_lone_negatives(checked, owner)
        values, unit, notices = self._in_one_unit(read, unit_column)
        if replaced := sum(own.replaced for own in read):
            notices.append(f"replace= gave {counted(replaced, 'sample')} a value.")
        self.table.notices += notices
        return values, unit

    def item_key(self, place: int, owner: Owner) -> Floats:
        """A cost or the like has a unit of its own, and the samples' markers are not its."""
        own = Converter(self.table, Options(decimal=self.decimal))
        read = own._read(self.table.columns[place], strict=True, has_options=False)
        own._check_range(read, owner, signed=False, has_options=False)
        values, _, notices = own._in_one_unit([read], None)
        self.table.notices += [f"{read.column.name}: {notice}" for notice in notices]
        return values[0]

    def feature(self, place: int) -> Floats:
        """No number is suspect here: a marker such as −512 tells a model what it needs to know."""
        self.table.notices += self.settle_decimal([place])
        read = self._read(self.table.columns[place], strict=True)
        if not read.listed:  # A unit in the header alone converts nothing.
            return read.values
        values, unit, _ = self._in_one_unit([read], None)
        self.table.notices += [f"Its numbers are in {unit}."] * bool(unit)
        return values[0]

    def _in_one_unit(
        self, read: list[Quantities], unit_column: int | None
    ) -> tuple[list[Floats], str, list[str]]:
        by_row = None if unit_column is None else self.table.columns[unit_column]
        return one_unit.unified(read, by_row, self.table.rows, self.options.unit)

    def _meaning(self, text: str) -> tuple[float, units.Unit | None]:
        if cells.is_missing(text):
            return np.nan, None
        if not (found := cells.quantity(text)):
            raise InputError(f"replace must give numbers, not {shown(text)}")
        value = found.seconds if found.digits is None else numbers.roughly(found.digits)
        return float(value or 0.0), found.unit

    def _read(self, column: Column, strict: bool, has_options: bool = True) -> Quantities:
        fills_blanks = any(map(cells.is_missing, self.options.replace))
        is_plain = column.plain is not None and (self.decimal == "." or not column.is_text)
        if column.plain is not None and is_plain and not (fills_blanks and column.is_text):
            read = Quantities(column, column.plain)
            blank = next((key for key in self.options.replace if cells.is_missing(key)), None)
            by_text = {} if blank is None else {blank.lower(): np.isnan(column.plain)}
        else:
            read = self._from_text(column, strict, has_options)
            lower, codes = pc.utf8_lower(column.distinct[0]), column.distinct[1]
            by_text = {text: as_mask(pc.equal(lower, text))[codes] for text in self.markers}
        written = read.values
        for text, meaning in self.markers.items():
            rows = by_text.get(text, np.zeros(len(written), bool))
            if numbers.is_number(text):
                rows = rows | _equal(written, numbers.roughly(text), column)
            value, unit = self._meaning(meaning)
            if rows.any():
                self.table.matched.add(text)
                read.put(rows, value, unit)
        return read

    def _from_text(self, column: Column, strict: bool, has_options: bool) -> Quantities:
        split, codes = self._split_of(column), column.distinct[1]
        values = numbers.to_floats(split.digits, self.decimal)
        values = np.where(np.isnan(values), split.seconds, values)
        if strict and (wrong := np.isnan(values) & ~split.is_absent).any():
            row = int(wrong[codes].argmax())
            hint = hint_for_text(column.text_at(row)) if has_options else ""
            raise InputError(
                f"row {self.table.rows[row]}, column {shown(column.name)}: "
                f"{shown(column.text_at(row))} is not a number{hint}"
            )
        ids = split.ids[codes] if split.listed else None
        return Quantities(column, values[codes], list(split.listed), ids, split.has_short_clocks)

    def _check_range(
        self, read: Quantities, owner: Owner | None, signed: bool, has_options: bool = True
    ) -> None:
        values, name = read.values, read.column.name
        wrong = (np.abs(values) > limits.MAGNITUDE) | ((values < 0) & (not signed))
        if not wrong.any():
            return
        row = int(wrong.argmax())
        is_negative = values[row] < 0 and not signed
        cause = "must not be negative" if is_negative else "must be finite"
        hint = f"; if it marks a missing sample, {_either(_written(values[row]))}"
        raise InputError(
            f"row {self.table.rows[row]}, item {shown(owner(row) if owner else name)}: "
            f"{name if owner else 'a sample'} {cause}, but is {values[row]:g}{hint * has_options}"
        )

    def _check_lone_negatives(self, read: list[Quantities], owner: Owner | None) -> None:
        """Real losses vary. A single negative number, or just −1 and −99, may be a marker."""
        meant = {self._meaning(meaning)[0] for meaning in self.markers.values()}
        below = np.concatenate([own.values[own.values < 0] for own in read])
        distinct = np.unique(below).tolist()
        if not distinct or len(distinct) > MOST_MARKERS or meant.issuperset(distinct):
            return
        others = np.concatenate([own.values[own.values >= 0][:1_000] for own in read])
        are_markers = len(distinct) == 1 or all(_MARKER.fullmatch(_written(n)) for n in distinct)
        is_like_a_coin = len(below) > FEWEST_LOSSES and len(np.unique(others)) <= len(distinct) + 1
        if are_markers and len(others) and not is_like_a_coin:
            marker = next(number for number in distinct if number not in meant)
            own = next(own for own in read if (own.values == marker).any())
            row, number = int((own.values == marker).argmax()), _written(marker)
            item = shown(owner(row) if owner else own.column.name)
            raise InputError(
                f"row {self.table.rows[row]}, item {item}: {number} is negative among samples that "
                f"are not, and may mark a missing one; {_either(number, number)}"
            )

    def _check_sentinels(self, read: list[Quantities]) -> None:
        """A number such as 9999 that stands far beyond all the rest."""
        sizes = [np.abs(own.values) for own in read]
        meant = {abs(self._meaning(meaning)[0]) for meaning in self.markers.values()}
        suspects, ceiling = list[float](), np.inf
        for _ in range(8):
            top = max(float(np.max(own, where=own < ceiling, initial=0)) for own in sizes)
            if top not in meant and not _is_sentinel(top):
                break
            suspects, ceiling = suspects + [top] * (top not in meant), top
        if not suspects or not 0 < SENTINEL_GAP * top < suspects[0]:
            return
        own = next(own for own in read if (np.abs(own.values) == suspects[0]).any())
        row = int((np.abs(own.values) == suspects[0]).argmax())
        number = _written(own.values[row])
        raise InputError(
            f"row {self.table.rows[row]}, column {shown(own.column.name)}: {number} looks like a "
            f"marker, not a sample; {_either(number, number)}"
        )


def _equal(values: Floats, marker: float, column: Column) -> Mask:
    if column.cells.type == pa.float32() and abs(marker) < 3.4e38:
        return (values == marker) | (values == float(np.float32(marker)))
    return values == marker


def _written(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _is_sentinel(size: float) -> bool:
    return any(_SENTINEL.fullmatch(text) for text in (_written(size), f"{size:.7g}"))


def _either(text: str, meaning: str = "NUMBER") -> str:
    return (
        f"set {spelled('missing', [text])} to leave it out, or "
        f"{spelled('replace', {text: meaning})} to count it"
    )


def hint_for_text(text: str) -> str:
    if re.fullmatch(r"\[.*(,|\.\.\.).*\]|\{.*:.*\}", text, re.DOTALL):
        return "; a list of samples is read only in the value_column= of a long table"
    if cells.is_failure(text):
        return (
            f"; give it a value with {spelled('replace', {text: 'NUMBER'})}, or set "
            f"{spelled('missing', [text])}, though leaving it out flatters its item"
        )
    return "; check decimal=" if numbers.is_number(text) else f"; {_either(text)}"
