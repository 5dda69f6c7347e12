"""Step 5 for a table with one sample or one location a row."""

from dataclasses import replace

import numpy as np

from probegap.io.tables.classifying import locations, selection
from probegap.io.tables.classifying.forms import Form, Shape
from probegap.io.tables.classifying.kinds import Kind, Profile
from probegap.io.tables.converting.conversion import Converter
from probegap.io.tables.options import Options
from probegap.io.tables.shaping import failures, jobs, lists, names, pairing, summaries, totals
from probegap.io.tables.shaping.names import Items
from probegap.io.tables.shaping.summaries import Evidence
from probegap.io.tables.table import Measurements, Table, counted, some
from probegap.io.tables.words import units
from probegap.model.arrays import Floats, Ints
from probegap.model.errors import InputError


def shaped(table: Table, profiles: list[Profile], form: Form, options: Options) -> Measurements:
    spare = form.spare(profiles)
    if profiles[form.values[0]].kind is Kind.LISTS:
        times = lists.one_row_an_entry(table, form.values[0])
        spare = [replace(p, column=table.columns[profiles.index(p)]) for p in spare]
        if times is not None:
            table.columns.append(times)
            profiles.append(Profile(times, Kind.DATES))
    if form.shape is Shape.LONG:
        failures.fill_in(table, form.values[0], spare, options)
    converter, items = Converter(table, options), Items.of(table, form.names)
    unwanted, idle = names.matching(options.exclude or [], items.names), np.zeros(1, bool)
    if form.shape is Shape.LONG:
        if form.unit is None:
            form.unit = names.with_units_of_names(table, items, form.values)
        rough = converter.rough(form.values, form.unit)[:, 0]
        rough = np.where(idle := jobs.no_samples(table, spare, rough, options), np.nan, rough)
        selection.refuse_several_metrics(spare, options, items.codes, rough, items.names)
        wanted = np.where(items.rows_of(unwanted), np.nan, rough)
        failures.check(table, spare, wanted, options, form.lower_is_better)
        unwanted += _summary_items(table, form, options, items, [rough])
    elif any(map(summaries.named_by, items.names)):
        axes = converter.rough(form.values[:2], None).T
        unwanted += _summary_items(table, form, options, items, list(axes))
    if unwanted or idle.any():
        table.drop(items.rows_of(unwanted) | idle)
        items = Items.of(table, form.names)
    if names.drop_unnamed(table, items, form.values):
        items = Items.of(table, form.names)
    if not len(table.rows):
        raise InputError("there are no samples")
    if form.on_sphere:
        for at in form.values[:2]:
            table.columns[at] = locations.in_decimal_degrees(table.columns[at])
    numeric_keys = [at for key, at in form.keys.items() if key != "covers"]
    table.notices += converter.settle_decimal([*form.values, *numeric_keys])
    values, unit = _values(converter, form, items)
    samples, rows = _by_item(table, profiles, form, options, items, values)
    keys = names.item_keys(converter, form.keys, items, form.text_keys)
    kind = "latitudes and longitudes" if form.on_sphere else form.shape.value
    are_paired = rows is not None
    if rows is None and table.features:
        rows = pairing.counted_within(items.codes)
    return Measurements(kind, samples, unit, keys, are_paired, form.on_sphere, rows=rows)


def _by_item(
    table: Table,
    profiles: list[Profile],
    form: Form,
    options: Options,
    items: Items,
    values: Floats,
) -> tuple[dict[str, Floats], Ints | None]:
    """Each item's samples, and each sample's row if a key has paired them."""
    if options.row_column is None:
        spare = {at: profile for at, profile in enumerate(profiles) if at not in form.used}
        key = pairing.found_key(table, spare, items)
    else:
        key = pairing.given_key(table, list(form.rows), items)
    if key is None:
        return {name: values[rows] for name, rows in items.grouped().items()}, None
    form.rows, rows = key.places, pairing.rows_by(key, table)
    paired = np.full((len(items.names), rows.max() + 1, *values.shape[1:]), np.nan)
    paired[items.codes, rows] = values
    by = some([table.header[at] or "the unnamed column" for at in key.places])
    table.notices.append(f"Samples were paired into {counted(paired.shape[1], 'row')} by {by}.")
    return dict(zip(items.names, paired, strict=True)), rows


def _summary_items(
    table: Table, form: Form, options: Options, items: Items, axes: list[Floats]
) -> list[str]:
    chosen = {table.require(name) for name in options.where}
    if chosen & set(form.names):  # The user has listed the items.
        return []
    verdicts, *others = (totals.among_items(items.names, items.codes, own) for own in axes)
    for other in others:  # Any place lies among the others, so coming close means nothing.
        both = {name: min(own, other.get(name, Evidence.REFUTED)) for name, own in verdicts.items()}
        verdicts = {name: own for name, own in both.items() if own is Evidence.CONFIRMED}
    found = [name for name in summaries.settled(verdicts, "item", options) if name]
    if found:
        table.notices.append(f"Left out as summaries of the other items: {some(found)}.")
    return found


def _values(converter: Converter, form: Form, items: Items) -> tuple[Floats, str]:
    if form.shape is Shape.LONG:
        columns, unit = converter.samples(
            form.values,
            form.unit,
            items.owner,
            form.signed,
            feature_rows=items.rows_of(form.features),
        )
        return columns[0], unit
    table, options = converter.table, converter.options
    if form.on_sphere:
        converter.options = replace(options, unit=units.DEGREE.symbol)
        columns = converter.samples(form.values[:2], None, items.owner, locations=True)[0]
        beside = {at: table.columns[own] for at, own in form.hemispheres.items()}
        columns = [
            locations.as_signed_degrees(own, table.columns[at], beside.get(at))
            for at, own in zip(form.values, columns, strict=False)
        ]
        converter.options = replace(options, unit=(unit := units.METRE.symbol))
        if heights := form.values[2:]:
            columns += converter.samples(heights, None, items.owner, locations=True)[0]
    else:
        columns, unit = converter.samples(form.values, form.unit, items.owner, locations=True)
    places = np.column_stack(columns)
    places[np.isnan(places).any(axis=1)] = np.nan
    if form.on_sphere:
        places = locations.checked_degrees(places, table, form.values, "0" in options.replace)
        table.notices.append("Distances are great-circle distances, in metres.")
    return places, unit
