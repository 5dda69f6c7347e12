"""The order of work: open, find the table, classify the columns, and then convert and shape."""

from dataclasses import dataclass

import numpy as np

from probegap.io.tables.classifying import forms, kinds, selection
from probegap.io.tables.classifying.forms import Shape
from probegap.io.tables.finding import body
from probegap.io.tables.opening import sources
from probegap.io.tables.options import Options
from probegap.io.tables.shaping import features, long, names, totals, wide
from probegap.io.tables.table import Grid, Measurements, Table, some
from probegap.model.errors import InputError, shown

_SHAPERS = {
    Shape.LONG: long.shaped,
    Shape.LOCATIONS: long.shaped,
    Shape.WIDE: wide.by_columns,
    Shape.ROWS: wide.by_rows,
}


def table_of(source: sources.Source, options: Options) -> Table:
    contents, notices = sources.opened(source, options)
    if options.header is not None and not isinstance(contents, Grid):
        raise InputError("these columns have names already; header= is for text and workbooks")
    table = body.table_in(contents, options) if isinstance(contents, Grid) else contents
    table.notices[:0] = notices
    if not len(table.rows) or not table.columns:
        raise InputError("there are no samples under the header")
    return table


@dataclass(frozen=True)
class Needs:
    """What a problem asks of its samples. Each is None where there is no problem."""

    on_points: bool | None = None
    item_keys: list[str] | None = None
    lower_is_better: bool | None = None
    text_keys: tuple[
        str, ...
    ] = ()  # The keys of an item that are names, even if they look numeric.
    signed: bool = True


def measurements(source: sources.Source, options: Options, needs: Needs) -> Measurements:
    table = table_of(source, options)
    with np.errstate(all="ignore"):  # A number that overflows is refused later, with its row.
        selection.keep_rows(table, options)
        totals.drop_rows_out_of_place(table, options)
        options, features_in_rows = features.set_aside(table, options)
        profiles = kinds.profiles_of(table, options)
        form = forms.form_of(table, profiles, options, needs.on_points)
        form.lower_is_better, form.text_keys = needs.lower_is_better, needs.text_keys
        form.signed, form.features = needs.signed, features_in_rows
        if form.shape is not Shape.WIDE:
            form.keys = names.key_columns(table, form.used, needs.item_keys)
        earlier = len(table.notices)
        found = _SHAPERS[form.shape](table, profiles, form, options)
        features.add_to(found, table, options, features_in_rows)
    found.dated_by = next((p.name for p in profiles if p.kind is kinds.Kind.DATES), "")
    found.notices, left_out = table.notices, forms.left_out_notice(profiles, form, options)
    if options.columns:
        found.asides = left_out
    else:
        found.notices[earlier:earlier] = left_out
    if options.exclude:
        found.notices.append(f"Left out by exclude=: {some(options.exclude)}.")
    for name, entries in (("missing", options.missing), ("replace", options.replace)):
        if idle := [shown(entry) for entry in entries if entry.lower() not in table.matched]:
            found.notices.append(f"{name}= matched nothing for {some(idle)}.")
    return found
