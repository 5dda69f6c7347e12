"""Step 3, first half: what each column holds, judged on a sample of its cells."""

import re
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property, lru_cache

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from probegap.io.tables.options import Options
from probegap.io.tables.table import TEXT, Column, Table, as_mask
from probegap.io.tables.words import cells, numbers, units, vocabulary
from probegap.model.arrays import Floats, Ints, Mask

SAMPLED_CELLS = 1_000
# From 1990 to 2100 in seconds, milliseconds, microseconds and nanoseconds.
EPOCHS = [(6.3e8 * 1000**power, 4.1e9 * 1000**power) for power in range(4)]
EPOCHS += [(1.22e17, 1.58e17)]  # Windows counts tenths of a microsecond from 1601.
_JULIAN_DATES = (2_440_587, 2_488_070)
_SERIAL_DATES = (25_569, 73_051)  # A spreadsheet's days, from 1970 to 2100.
_ALWAYS_COUNTERS = ("index", "level_0", "id", "#")
_COUNTER_HINT = re.compile(r"(n|no|nr|num|number|t|obs|row[ _]?(no|num|number|id))\.?")
_NUMBERING = frozenset(["no", "nr", "num", "number", "id", "index", "idx"])


class Kind(Enum):
    SAMPLES = "numbers"
    TEXT = "text"
    DATES = "dates"
    ROW_NUMBERS = "row numbers"
    IDS = "ids"
    LISTS = "lists"
    EMPTY = "empty"


@dataclass(eq=False)
class Profile:
    column: Column
    kind: Kind
    values: Floats = field(default_factory=lambda: np.zeros(0))  # Of the sample, in row order.
    texts: list[str] = field(default_factory=list)  # The same, where the cells are not plain.
    has_units: bool = False  # In most of its cells.
    may_be_dates: bool = False

    @property
    def name(self) -> str:
        return self.column.name

    @cached_property
    def is_whole(self) -> bool:
        return bool(len(self.values)) and bool((self.values == np.floor(self.values)).all())

    @cached_property
    def variety(self) -> int:
        return len(set(self.texts)) if self.texts else len(np.unique(self.values))

    @cached_property
    def repeats(self) -> bool:
        """Whether some cell that holds something comes twice."""
        if self.variety < max(len(self.texts), len(self.values)):
            return True
        texts, codes = self.column.distinct
        filled = np.array([bool(text) for text in texts.to_pylist()], bool)
        return bool((np.bincount(codes)[filled] > 1).any())

    @cached_property
    def spread(self) -> Floats:
        """The 5th, 50th and 95th percentiles of the sizes."""
        return (
            np.quantile(np.abs(self.values), [0.05, 0.5, 0.95]) if len(self.values) else np.zeros(3)
        )

    @cached_property
    def is_ordered(self) -> bool:
        steps = np.diff(self.values)
        return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def blanks_of(column: Column) -> Mask:
    if column.plain is not None:
        return np.isnan(column.plain)
    texts, codes = column.distinct
    return as_mask(pc.is_in(pc.utf8_lower(texts), pa.array(list(cells.MISSING), TEXT)))[codes]


def apart(one: Profile, other: Profile, factor: float) -> bool:
    """Whether two columns hardly overlap, and their medians differ by this factor."""
    low, high = sorted((one.spread, other.spread), key=lambda spread: spread[1])
    return bool(low[2] < high[0] and factor * low[1] < high[1])


def profiles_of(table: Table, options: Options) -> list[Profile]:
    marked = {text.casefold() for text in (*options.missing, *options.replace)}
    found = [_by_cells(column, table.delimiter, marked) for column in table.columns]
    for at, profile in enumerate(found):
        if profile.kind is Kind.SAMPLES:
            profile.kind = _by_header(profile, at == 0)
    if any(p.kind is Kind.DATES and p.name.casefold() in ("hour", "day") for p in found):
        for profile in found:
            is_part = profile.name.casefold() in ("minute", "min", "second", "sec")
            if is_part and profile.is_whole and profile.values.max() <= 60:
                profile.kind = Kind.DATES
    numeric = [profile for profile in found if profile.kind is Kind.SAMPLES]
    suspects = [profile for profile in numeric if _is_clock(profile) or _time_span(profile.values)]
    suspected = set(suspects)
    ordinary = [profile for profile in numeric if profile not in suspected]
    for profile in suspects:
        peers = [other for other in (ordinary or suspects)[:50] if other is not profile]
        (_judge_clock if _is_clock(profile) else _judge_stamps)(profile, peers)
    return found


@lru_cache(maxsize=8)
def sampled_rows(count: int) -> Ints:
    """Even steps could fall on one item of a repeating list every time."""
    if count <= SAMPLED_CELLS:
        return np.arange(count)
    return np.unique(np.random.default_rng(0).integers(count, size=SAMPLED_CELLS))


def _by_cells(column: Column, delimiter: str, marked: set[str]) -> Profile:
    if column.plain is not None:
        present = column.plain[~np.isnan(column.plain)]
        values = present[sampled_rows(len(present))]
        return Profile(
            column, Kind.SAMPLES if len(present) else Kind.EMPTY, values[abs(values) < 1e150]
        )
    texts = column.cells.take(sampled_rows(len(column.cells))).to_pylist()
    if len(texts) < len(column.cells) and sum(not cells.is_missing(text) for text in texts) < 20:
        texts = column.distinct[0][:SAMPLED_CELLS].to_pylist()
    texts = [text for text in texts if not cells.is_missing(text)]
    if not texts:
        return Profile(column, Kind.EMPTY)
    read = {text: cells.quantity(text) for text in texts if text.casefold() not in marked}
    measured = [found for text in texts if (found := read.get(text))]
    words = [text for text in texts if text in read and not read[text]]
    values = np.array([_size(found, delimiter) for found in measured])
    has_units = sum(found.unit is not None for found in measured) > len(measured) / 2
    profile = Profile(column, Kind.SAMPLES, values[abs(values) < 1e150], texts, has_units)
    if sum(text.startswith("[") for text in words) > len(texts) / 2:
        profile.kind = Kind.LISTS
    elif sum(map(cells.is_date, words)) > len(texts) / 2:
        profile.kind = Kind.DATES
    elif _is_text(profile, words):
        profile.kind = Kind.TEXT
    return profile


def _size(found: cells.Quantity, delimiter: str) -> float:
    if found.digits is None:
        return found.seconds or 0.0
    return numbers.roughly(found.digits, delimiter)


def _is_text(profile: Profile, words: list[str]) -> bool:
    """An item that mostly timed out is still an item. Its words are refused later, by name."""
    count, names = len(profile.texts), vocabulary.ANNOTATIONS | vocabulary.NAMERS
    is_label = set(vocabulary.words(profile.name)) <= names | {"error", "errors", "result", "type"}
    if profile.has_units and profile.is_whole and profile.variety <= min(count / 3, 12):
        return bool(words) or is_label or vocabulary.has_word(profile.name, _SETTINGS)
    if len(words) <= count / 2 and len(profile.values):
        return False
    if is_label:
        return True
    other = {word for word in words if not cells.is_failure(word)}
    if not other:
        return False
    near_numbers = all(re.fullmatch(r"[~≈]?[0-9][0-9.,]* ?\D{1,3}", word) for word in other)
    varied = len(set(profile.values)) > 1 and not profile.is_whole
    return not (len(profile.values) and (near_numbers or len(other) <= 2) and varied)


_SETTINGS = frozenset(["size", "block", "bs", "payload", "interval", "window", "limit", "plan"])


def _by_header(profile: Profile, is_first: bool) -> Kind:
    word, parts = profile.name.casefold(), vocabulary.stem_words(profile.name)
    if word in vocabulary.CALENDAR_HEADERS and not profile.has_units:
        return Kind.DATES
    if word.startswith("unnamed:") or (not word and is_first):
        return Kind.ROW_NUMBERS
    if not len(profile.values):
        return Kind.SAMPLES
    steps = np.diff(profile.values)
    if word in _ALWAYS_COUNTERS or profile.column.is_index:
        return Kind.IDS if profile.variety <= len(profile.values) / 2 else Kind.ROW_NUMBERS
    if word == "time" and (steps > 0).all() and not _is_clock(profile):
        return Kind.DATES if _time_span(profile.values) else Kind.ROW_NUMBERS
    if _is_elapsed_time(profile, parts):
        return Kind.DATES
    if profile.has_units:
        return Kind.SAMPLES
    if parts and set(parts) <= vocabulary.COUNTERS | _NUMBERING and set(parts) - _NUMBERING:
        is_rising = (steps > 0).all() and (profile.is_whole or len(steps) >= 4)
        if is_rising or _counts_in_cycles(profile):
            return Kind.ROW_NUMBERS
    elif profile.is_whole and len(parts) > 1 and parts[-1] in _NUMBERING:
        if profile.variety <= len(profile.values) / 2:
            return Kind.IDS
        if profile.variety == len(profile.values) and (parts[-1] != "no" or (steps > 0).all()):
            return Kind.ROW_NUMBERS
    whole = profile.column.plain
    if whole is not None and len(whole) > 1 and profile.is_whole and (np.diff(whole) == 1).all():
        is_hinted = is_first and _COUNTER_HINT.fullmatch(word)
        if is_hinted or len(whole) >= (5 if is_first else 10):
            return Kind.ROW_NUMBERS
    return Kind.SAMPLES


def _is_elapsed_time(profile: Profile, parts: tuple[str, ...]) -> bool:
    """The time since a recording began, as in `Time (s)` or `t`."""
    if not parts or not set(parts) <= vocabulary.STOPWATCH_WORDS or len(profile.values) < 5:
        return False
    return profile.is_ordered and profile.values[0] < profile.values[-1]


def _counts_in_cycles(profile: Profile) -> bool:
    """Whole numbers with hardly a gap, from 0 or 1, in any order."""
    if not profile.is_whole or profile.variety < 2:
        return False
    is_sorted = bool((np.diff(profile.values) >= 0).all())
    whole = profile.values if profile.column.plain is None else profile.column.plain
    seen = np.unique(whole[~np.isnan(whole)])
    return is_sorted or bool(seen[0] in (0, 1) and seen[-1] - seen[0] < 1.1 * len(seen))


def _is_clock(profile: Profile) -> bool:
    if not profile.has_units:
        return False
    return sum(":" in text for text in profile.texts) > len(profile.texts) / 2


def _time_span(values: Floats) -> str:
    if not len(values):
        return ""
    low, high = values.min(), values.max()
    if any(first <= low and high <= last for first, last in EPOCHS):
        return "epoch"
    for digits in (1, 1e4, 1e6):  # 20260301, and the same with the time of day after it.
        if 19700101 * digits <= low and high < 21000101 * digits:
            days = values // digits
            if ((days // 100 % 100 - 1) % 100 < 12).all() and ((days % 100 - 1) % 100 < 31).all():
                return "epoch"
    is_serial = any(first <= low and high <= last for first, last in (_SERIAL_DATES, _JULIAN_DATES))
    return "serial" if is_serial else ""


def _names_a_time(name: str) -> bool:
    parts = vocabulary.stem_words(name)
    return bool(parts) and (set(parts) <= vocabulary.TIME_WORDS or parts[-1] in _TIME_ENDINGS)


_TIME_ENDINGS = ("timestamp", "date", "datetime", "ts", "at", "epoch", "utc", "stamp")


def _judge_stamps(profile: Profile, peers: list[Profile]) -> None:
    """Prices and byte counts can be as large, but they do not run in order or hold so still."""
    values = profile.values
    is_alone = bool(peers) and all(apart(profile, peer, 10) for peer in peers)
    is_still = np.ptp(values) <= 0.05 * values.max()
    steps = np.diff(values)
    is_even = len(steps) >= 4 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=0.05)
    others_run = any(peer.is_ordered and not apart(profile, peer, 10) for peer in peers)
    in_order = profile.is_ordered and (
        (len(values) >= 3 and is_alone) or (len(values) >= 8 and bool(peers) and not others_run)
    )
    is_named = _names_a_time(profile.name) and (is_still or is_alone or profile.is_ordered)
    if profile.has_units:
        return
    if is_named or in_order or (is_even and is_still and bool(peers) and not others_run):
        profile.kind = Kind.DATES
    elif is_alone and is_still and len(values) >= 3:
        if _time_span(values) == "epoch" and profile.is_whole:
            profile.kind = Kind.DATES
        else:
            profile.may_be_dates = True


def _judge_clock(profile: Profile, peers: list[Profile]) -> None:
    """A time of day, or a duration."""
    values = profile.values
    rises = np.diff(values) >= 0
    midnights = ~rises & (values[:-1] - values[1:] > 12 * 60)
    in_order = (rises | midnights).all() and midnights.sum() <= len(values) / 10
    in_order = bool(in_order and np.ptp(values) > 0) or profile.is_ordered
    is_timed = [
        peer.has_units or peer.column.unit or units.in_header(peer.name).unit for peer in peers
    ]
    others_run = any(peer.is_ordered for peer in peers)
    if not peers:
        return
    if _names_a_time(profile.name) or (in_order and not others_run and len(values) >= 8):
        profile.kind = Kind.DATES
    elif not any(is_timed):
        profile.kind = Kind.DATES if in_order else profile.kind
        profile.may_be_dates = not in_order
