"""Step 5 for a table with one item a column, or one item a row."""

from collections import Counter

import numpy as np

from probegap.io.tables.classifying import selection
from probegap.io.tables.classifying.forms import Form, is_named_in
from probegap.io.tables.classifying.kinds import Kind, Profile
from probegap.io.tables.converting.conversion import Converter
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.shaping import names, summaries, totals
from probegap.io.tables.shaping.names import Items
from probegap.io.tables.table import Measurements, Table, some
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, shown, unknown

SCALE_GAP, MOST_COMPARED = 20, 2_000


def by_columns(table: Table, profiles: list[Profile], form: Form, options: Options) -> Measurements:
    spare = form.spare(profiles)
    labels = [profile for profile in spare if profile.kind is Kind.TEXT]
    header, converter = [profiles[at].name for at in form.values], Converter(table, options)
    selection.refuse_several_metrics(labels, options)
    rough = converter.rough(form.values, form.unit)
    excluded = _excluded_rows(table, labels, options)
    rows = _summary_rows(table, spare, header, rough, excluded, options)
    unwanted = {name for name in header if is_named_in(name, options.exclude or [])}
    if not options.columns:
        ordinary = np.delete(rough, [*rows, *excluded], axis=0)
        found = summaries.settled(totals.among_columns(header, ordinary), "column", options)
        table.notices += [f"Left out as summaries of the other columns: {some(found)}."] * bool(
            found
        )
        unwanted |= set(found)
    _drop(table, rows, excluded)
    kept = [at for at, name in zip(form.values, header, strict=True) if name not in unwanted]
    header = [name for name in header if name not in unwanted]
    _check_names(header, kept)
    table.notices += converter.settle_decimal(kept)
    values, unit = converter.samples(kept, form.unit, None, form.signed)
    samples = dict(zip(header, values, strict=True))
    if not options.columns and not any(profiles[at].has_units for at in kept):
        table.notices += _scale_notices(samples)
    return Measurements(form.shape.value, samples, unit, side_by_side=True)


def _scale_notices(samples: dict[str, Floats]) -> list[str]:
    """The items are taken to be the largest run of columns on one scale, or the last such."""
    sizes = {name: np.abs(own[:: 1 + len(own) // 1_000]) for name, own in samples.items()}
    sizes = {name: own[own > 0] for name, own in sizes.items() if (own > 0).sum() >= 5}
    if not 2 <= len(sizes) <= MOST_COMPARED:
        return []
    low, middle, high = np.array([np.quantile(own, [0.05, 0.5, 0.95]) for own in sizes.values()]).T
    below = (high[:, None] < low) & (SCALE_GAP * middle[:, None] < middle)
    alike = np.abs(np.log(middle[:, None] / middle)) < np.log(SCALE_GAP) / 2
    typical = len(sizes) - 1 - alike.sum(axis=1)[::-1].argmax()
    apart = (below | below.T)[typical]
    if not apart.any():
        return []
    odd = [name for name, own in zip(sizes, apart, strict=True) if own]
    return [
        f"Some columns are on a wholly different scale from {list(sizes)[typical]}: {some(odd)}. "
        "All were read as items. If some only tell about the items, list them in "
        f"{spelled('signals', odd[:20])} if they must be probed, or in context= if they are free."
    ]


def _drop(table: Table, summary: dict[int, str], excluded: list[int]) -> None:
    numbers = table.rows[excluded]
    totals.drop_rows(table, summary)
    if excluded:
        table.drop(np.isin(table.rows, numbers))


def _check_names(header: list[str], places: list[int]) -> None:
    if not header:
        raise InputError("no item is left")
    if "" in header:
        raise InputError(f"column {places[header.index('')] + 1} holds numbers but has no name")
    name, times = Counter(header).most_common(1)[0]
    if times > 1:
        raise InputError(f"two columns are named {shown(name)}")


def _excluded_rows(table: Table, labels: list[Profile], options: Options) -> list[int]:
    """A name in `exclude=` that is no column's may label rows."""
    found = set[int]()
    for entry in options.exclude or []:
        if any(is_named_in(name, [entry]) for name in table.header):
            continue
        own = set[int]()
        for texts, codes in (profile.column.distinct for profile in labels):
            places = selection.places_of(entry, texts.to_pylist())
            own.update(np.flatnonzero(np.isin(codes, places)).tolist())
        if not own and not summaries.named_by(entry):  # Such a row may be gone already.
            raise unknown("item in exclude=", entry, table.header)
        found |= own
    return sorted(found)


def _summary_rows(
    table: Table,
    spare: list[Profile],
    header: list[str],
    rough: Floats,
    excluded: list[int],
    options: Options,
) -> dict[int, str]:
    if options.exclude == []:
        return {}
    ordinary = [not summaries.named_by(name) for name in header]
    rough = rough[:, ordinary] if any(ordinary) and not all(ordinary) else rough
    labels: dict[int, str] = {}
    for profile in spare:
        labels |= totals.labelled_rows(profile.column) if profile.kind is Kind.TEXT else {}
    if labels and (found := summaries.settled(totals.among_rows(labels, rough), "row", options)):
        return {at: label for at, label in labels.items() if label in found}
    last = len(table.rows) - 1
    lacks_label = any(p.column.text_at(0) and not p.column.text_at(last) for p in spare[:1])
    return {} if excluded else totals.unlabelled_rows(rough, lacks_label)


def by_rows(table: Table, profiles: list[Profile], form: Form, options: Options) -> Measurements:
    spare = form.spare(profiles)
    converter, items = Converter(table, options), Items.of(table, form.names)
    if form.unit is None:
        form.unit = names.with_units_of_names(table, items, form.values)
    rough, values = converter.rough(form.values, form.unit), form.values
    selection.refuse_several_metrics(
        [p for p in spare if p.kind is Kind.TEXT], options, items.codes
    )
    headers = [profiles[at].name for at in values]
    labels = {at: name for at, name in enumerate(headers) if summaries.named_by(name)}
    across = [
        name for name in options.exclude or [] if any(is_named_in(h, [name]) for h in headers)
    ]
    unwanted = names.matching([n for n in options.exclude or [] if n not in across], items.names)
    found = []
    if labels and not options.columns:
        found = summaries.settled(totals.among_rows(labels, rough.T), "column", options)
    kept = [name not in found and not is_named_in(name, across) for name in headers]
    values, rough = [at for at, keep in zip(values, kept, strict=True) if keep], rough[:, kept]
    if not values:
        raise InputError("no column of samples is left")
    by_row = [items.names[code] for code in items.codes]
    summary = summaries.settled(totals.among_columns(by_row, rough.T), "item", options)
    if found or summary:
        table.notices.append(f"Left out as summaries of the others: {some(found + summary)}.")
    table.drop(items.rows_of(unwanted + summary))
    names.drop_unnamed(table, Items.of(table, form.names), values)
    if not len(table.rows):
        raise InputError("no item is left")
    items = Items.of(table, form.names)
    numeric_keys = [at for key, at in form.keys.items() if key != "covers"]
    table.notices += converter.settle_decimal([*values, *numeric_keys])
    columns, unit = converter.samples(
        values, form.unit, items.owner, form.signed, feature_rows=items.rows_of(form.features)
    )
    matrix = np.column_stack(columns)
    samples = {name: matrix[rows].ravel() for name, rows in items.grouped().items()}
    keys = names.item_keys(converter, form.keys, items, form.text_keys)
    is_one_each = len(samples) == len(matrix)
    return Measurements(form.shape.value, samples, unit, keys, side_by_side=is_one_each)
