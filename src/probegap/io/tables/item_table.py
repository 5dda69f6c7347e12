"""A second table, with the keys of each item and signal: its cost, its size, its rules."""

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
from probegap.model.constraints import RULE_KEYS
from probegap.model.errors import InputError, located, shown
from probegap.model.keys import flag


def add_keys(found: Measurements, source: Source, options: Options, needs: steps.Needs) -> None:
    table, own_keys = _table_of(source, options), needs.item_keys or []
    of_rules = [key for key in RULE_KEYS if key not in own_keys]
    wanted = [*(ITEM_KEYS if needs.item_keys is None else own_keys), *of_rules]
    texts = (*needs.text_keys, *(key for key in of_rules if key not in names.LIST_KEYS))
    places = _name_columns(table, options)
    if not any(table.find(key) is not None for key in (*ITEM_KEYS, *wanted)):
        raise InputError(f"it has none of the columns {', '.join((*ITEM_KEYS, *RULE_KEYS))}")
    keys = names.key_columns(table, set(places), wanted)
    names.drop_unnamed(table, Items.of(table, places), list(keys.values()))
    items, numeric = (
        Items.of(table, places),
        [at for key, at in keys.items() if key not in (*names.LIST_KEYS, *texts)],
    )
    try:
        table.notices += (converter := Converter(table, Options())).settle_decimal(numeric)
    except InputError:
        if not options.decimal:
            raise
        converter = Converter(table, Options(decimal=options.decimal))
    listed = _listed_as(found, items.names, table.notices)
    for key, by_item in names.item_keys(converter, keys, items, texts).items():
        if key == "hidden" and key in of_rules:
            by_item = {name: _is_hidden(name, text) for name, text in by_item.items()}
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


def _is_hidden(name: str, text: str) -> bool:
    with located(f"item {shown(name)}"):
        return flag({"1": True, "0": False}.get(text, text), "hidden")


def _listed_as(samples: Measurements, listed: list[str], notices: list[str]) -> dict[str, str]:
    """Each probe's name in the table, where the unit of a header may be left off.

    The table may leave out all the items, or all the signals, and any that is hidden.
    """
    known, hidden = set(listed), samples.item_keys.get("hidden", {})
    found = {n: n if n in known else units.in_header(n).stem for n in samples.probes}
    absent = [name for name in found if found[name] not in known and name not in hidden]
    for kind, own in (("item", samples.samples), ("signal", samples.signals)):
        if known.intersection(found.values()) and not any(found[name] in known for name in own):
            notices += [f"It lists no {kind}, so each costs 1."] * any(n in own for n in absent)
            absent = [name for name in absent if name not in own]
    if absent:
        alike = [entry for entry in listed if entry.casefold() == absent[0].casefold()]
        hint = f"it has {shown(alike[0])}" if alike else "add them, or leave them out with exclude="
        raise InputError(f"there is no row for {some(absent)}; {hint}")
    return {name: entry for name, entry in found.items() if entry in known}
