"""The order of work: open, find the table, classify the columns, and then convert and shape."""

import numpy as np

from probegap.io.reading import body, forms, kinds, long, names, opening, selection, totals, wide
from probegap.io.reading.forms import Shape
from probegap.io.reading.options import Options
from probegap.io.reading.table import Grid, Measurements, Table, some
from probegap.model.errors import InputError

_SHAPERS = {
    Shape.LONG: long.shaped,
    Shape.LOCATIONS: long.shaped,
    Shape.WIDE: wide.by_columns,
    Shape.ROWS: wide.by_rows,
}


def table_of(source: opening.Source, options: Options) -> Table:
    contents, notices = opening.opened(source, options)
    table = body.table_in(contents, options) if isinstance(contents, Grid) else contents
    table.notices[:0] = notices
    if not len(table.rows) or not table.columns:
        raise InputError("there are no samples under the header")
    return table


def measurements(
    source: opening.Source, options: Options, on_points: bool | None, wanted: list[str] | None
) -> Measurements:
    """`on_points` and the item keys that are `wanted` come from the problem, if there is one."""
    table = table_of(source, options)
    with np.errstate(all="ignore"):  # A number that overflows is refused later, with its row.
        selection.keep_rows(table, options)
        totals.drop_rows_out_of_place(table, options)
        profiles = kinds.profiles_of(table, options)
        form = forms.form_of(table, profiles, options, on_points)
        if form.shape is not Shape.WIDE:
            form.keys = names.key_columns(table, form.used, wanted)
        left_out, asides = forms.left_out_notice(profiles, form, options), list[str]()
        (asides if options.columns else table.notices).extend(left_out)
        found = _SHAPERS[form.shape](table, profiles, form, options)
    found.notices, found.asides = table.notices, asides
    if options.exclude:
        found.notices.append(f"Left out by exclude=: {some(options.exclude)}.")
    return found
