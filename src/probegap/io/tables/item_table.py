"""A second table, with each item's cost, size, weight, profit or covered elements."""

from dataclasses import replace

from probegap.io.tables import steps
from probegap.io.tables.converting.conversion import Converter
from probegap.io.tables.opening.sources import Source
from probegap.io.tables.options import Options
from probegap.io.tables.shaping import names
from probegap.io.tables.shaping.names import Items
from probegap.io.tables.table import Measurements, Table, some
from probegap.io.tables.words import units
from probegap.io.tables.words.vocabulary import ITEM_KEYS
from probegap.model.errors import InputError, shown


def add_keys(found: Measurements, source: Source, options: Options, needs: steps.Needs) -> None:
    table, wanted = _table_of(source, options), needs.item_keys
    places = _name_columns(table, options)
    if not any(table.find(key) is not None for key in (*ITEM_KEYS, *(wanted or []))):
        raise InputError(f"it has none of the columns {', '.join(ITEM_KEYS)}")
    keys = names.key_columns(table, set(places), wanted)
    names.drop_unnamed(table, Items.of(table, places), list(keys.values()))
    items, numeric = (
        Items.of(table, places),
        [at for key, at in keys.items() if key not in ("covers", *needs.text_keys)],
    )
    try:
        table.notices += (converter := Converter(table, Options())).settle_decimal(numeric)
    except InputError:
        if not options.decimal:
            raise
        converter = Converter(table, Options(decimal=options.decimal))
    listed = _listed_as(list(found.samples), items.names)
    for key, by_item in names.item_keys(converter, keys, items, needs.text_keys).items():
        own = found.item_keys.setdefault(key, {})
        for name, entry in listed.items():
            if entry in by_item and own.setdefault(name, by_item[entry]) != by_item[entry]:
                raise InputError(
                    f"item {shown(name)} has {key} {by_item[entry]} here, but {own[name]} beside "
                    "its samples"
                )
    used = {*places, *(table.find(key) for key in (*ITEM_KEYS, *keys))}
    if others := [name for at, name in enumerate(table.header) if at not in used and name]:
        table.notices.append(f"Columns left out: {some(others)}.")
    if idle := sorted(set(items.names) - set(listed.values())):
        table.notices.append(f"Items with no samples were left out: {some(idle)}.")
    found.notices += [f"item_table: {notice}" for notice in table.notices]


def _table_of(source: Source, options: Options) -> Table:
    """The samples' options are not this table's, but may settle what it leaves open."""
    try:
        table = steps.table_of(source, Options())
        if not options.encoding or not any("encoding=" in notice for notice in table.notices):
            return table
    except InputError:
        if not options.encoding:
            raise
    return steps.table_of(source, replace(Options(), encoding=options.encoding))


def _name_columns(table: Table, options: Options) -> list[int]:
    for wanted in (["item"], options.item_column, ["name"], ["index"]):
        places = [at for name in wanted if (at := table.find(name)) is not None]
        if places and len(places) == len(wanted):
            return places
    raise InputError(f"no column is named 'item' among {shown(table.header, 120)}")


def _listed_as(items: list[str], listed: list[str]) -> dict[str, str]:
    """Each item's name in the table, where the unit of a header may be left off."""
    known = set(listed)
    found = {name: name if name in known else units.in_header(name).stem for name in items}
    if absent := [name for name in items if found[name] not in known]:
        alike = [entry for entry in listed if entry.casefold() == absent[0].casefold()]
        hint = f"it has {shown(alike[0])}" if alike else "add them, or leave them out with exclude="
        raise InputError(f"there is no row for {some(absent)}; {hint}")
    return found
