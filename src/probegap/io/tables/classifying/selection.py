"""Keeping only some rows, and noticing when a table mixes metrics and needs that."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from probegap.io.tables.classifying.kinds import Kind, Profile
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.shaping import summaries
from probegap.io.tables.table import Column, Table, counted, some
from probegap.io.tables.words import cells, units, vocabulary
from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.errors import InputError, shown, unknown

MOST_METRICS = 200
_KIND_OF_TIME = re.compile(r"latency|duration|rtt|_time|time_", re.IGNORECASE)


def _number(text: str) -> float | int | None:
    try:
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    except ValueError:
        return None


def places_of(wanted: str, texts: list[str]) -> list[int]:
    """Where the text stands as it is, or else in another case, or else as the same number."""
    number = _number(wanted)
    return (
        [at for at, text in enumerate(texts) if text in (wanted, f"{wanted}.0")]
        or [at for at, text in enumerate(texts) if text.casefold() == wanted.casefold()]
        or [at for at, text in enumerate(texts) if number is not None and _number(text) == number]
    )


def keep_rows(table: Table, options: Options) -> None:
    kept = np.ones(len(table.rows), bool)
    for name, wanted in options.where.items():
        column = table.columns[table.require(name)]
        texts, codes = column.distinct[0].to_pylist(), column.distinct[1]
        found = [places_of(entry, texts) for entry in wanted]
        if not all(found):
            raise unknown(f"value of {name}", wanted[found.index([])], texts[:10_000])
        kept &= np.isin(codes, [at for places in found for at in places])
    if not kept.any():
        raise InputError("no row meets all of where=")
    if not kept.all():
        table.notices.append(f"where= kept {kept.sum():,} of {counted(len(kept), 'row')}.")
        table.drop(~kept)


def refuse_several_metrics(
    profiles: list[Profile],
    options: Options,
    items: Ints | None = None,
    values: Floats | None = None,
    names: Sequence[str] = (),
) -> None:
    """`profiles` are the columns with no other part. `items` and `values` go by row, if long."""
    settled = {name.casefold() for name in options.where}
    for profile in sorted(profiles, key=lambda profile: not _names_metrics(profile)):
        is_label = profile.kind in (Kind.TEXT, Kind.IDS) or profile.kind is Kind.SAMPLES
        if not is_label or profile.name.casefold() in settled or profile.variety > MOST_METRICS:
            continue
        texts, codes = profile.column.distinct[0].to_pylist(), profile.column.distinct[1]
        groups = [text for text in texts if text]
        if len(groups) < 2 or (profile.kind is Kind.SAMPLES and len(groups) > len(codes) / 3):
            continue
        pairs = pd.unique(codes if items is None else items * len(texts) + codes)
        divides = items is None or len(pairs) > items.max() + 1
        if names and not divides and _repeats_the_names(texts, names, pairs):
            continue
        if (
            _names_metrics(profile)
            or (divides and profile.repeats and _are_metrics(groups))
            or (divides and _differ_in_scale(profile.column, items, values))
        ):
            first = min(groups, key=_rank)
            raise InputError(
                f"column {shown(profile.name)} divides the samples into different metrics "
                f"({some(groups)}); keep one with {spelled('where', {profile.name: first})}, or "
                "list several there to pool them"
            )


def _repeats_the_names(texts: list[str], names: Sequence[str], pairs: Ints) -> bool:
    """As `quick` does for the item `sort[quick]`. A unit there would still matter."""
    cells_in_names = all(texts[pair % len(texts)] in names[pair // len(texts)] for pair in pairs)
    return cells_in_names and not all(map(units.known, filter(None, texts)))


def _rank(group: str) -> int:
    ranks = [
        vocabulary.OUTCOMES.index(w) for w in vocabulary.words(group) if w in vocabulary.OUTCOMES
    ]
    return min(ranks, default=len(vocabulary.OUTCOMES))


def _names_metrics(profile: Profile) -> bool:
    parts = set(vocabulary.words(profile.name))
    if profile.name == "__name__":
        return True
    if parts <= {"unit", "units", "uom"} and parts and profile.kind is Kind.TEXT:
        return any(map(units.may_be_one, profile.texts))
    if profile.kind is Kind.SAMPLES and parts & {"measurement", "quantity", "counter", "value"}:
        return False
    fillers = {"name", "id", "type", "key", "data"}
    return bool(parts & vocabulary.METRIC_HEADERS) and parts <= vocabulary.METRIC_HEADERS | fillers


def _are_metrics(groups: list[str]) -> bool:
    named = [
        is_measured
        or summaries.is_only_a_statistic(group)
        or units.in_header(group).is_sure
        or _KIND_OF_TIME.search(group) is not None
        for group, is_measured in zip(groups, vocabulary.measurement_headers(groups), strict=True)
        if not cells.is_measured(group) and not cells.is_failure(group)
    ]
    return sum(named) >= max(2, len(groups) / 2)


def _differ_in_scale(column: Column, items: Ints | None, values: Floats | None) -> bool:
    """Each item has about as many samples in two groups, and those are unlike."""
    texts, codes = column.distinct
    if items is None or values is None or len(texts) > 12:
        return False
    if any(map(vocabulary.is_occasion, texts.to_pylist())):
        return False
    present: Mask = np.isfinite(values) & (items < 20)
    rows = np.flatnonzero(present)[:: 1 + int(present.sum()) // 50_000 | 1]
    frame = pd.DataFrame({"item": items[rows], "group": codes[rows], "value": abs(values[rows])})
    may_pair = column.plain is None and not vocabulary.has_word(column.name, vocabulary.ANNOTATIONS)
    verdicts = []
    for _, own in frame.groupby("item"):
        parts = [part.to_numpy() for _, part in own.groupby("group").value]
        longest = max(map(len, parts))
        common = [part for part in parts if len(part) >= max(3, longest / 2)]
        verdicts.append(_are_unlike(common) or (may_pair and _are_paired_and_apart(parts)))
    return sum(verdicts) > 0.6 * len(verdicts)


def _are_unlike(groups: list[Floats]) -> bool:
    """They lie far apart, or one counts while another measures."""
    if len(groups) < 2:
        return False
    low, *_, high = sorted((np.quantile(g, [0.1, 0.5, 0.9]) for g in groups), key=lambda s: s[1])
    whole = [np.mean(group % 1 == 0) for group in groups if len(group) >= 8]
    is_mixed = max(whole, default=0) == 1 and min(whole) < 0.3
    return is_mixed or bool(low[2] < high[0] and 4 * low[1] < high[1])


def _are_paired_and_apart(groups: list[Floats]) -> bool:
    """Each metric is logged equally often, and one is nearly always the larger."""
    if len(groups) < 2 or len({len(group) for group in groups}) > 1 or len(groups[0]) < 10:
        return False
    low, *_, high = sorted(groups, key=lambda group: float(np.median(group)))
    return bool(np.searchsorted(np.sort(low), high).mean() > 0.88 * len(low))
