"""The item key `copies`: one entry of a file that stands for the items `a#1`, `a#2` and so on."""

from collections.abc import Sequence
from typing import Any

from probegap.model import limits
from probegap.model.instance import COPIES_FORMAT, Item, contents_of

COPIES = "copies"


def name_of_copy(name: str, number: int) -> str:
    return f"{name}#{number}"


def expanded(entries: Sequence[tuple[Item, int | None]]) -> tuple[Item, ...]:
    """Each entry is an item and its copies, if it has that key. The limits are checked first."""
    count = sum(copies or 1 for _, copies in entries)
    limits.within(count, limits.ITEMS, "items")
    widest = max(len(item.values) for item, _ in entries)
    limits.within(count * widest, limits.ITEMS_TIMES_OUTCOMES, "items × outcomes")
    repeated = sum(
        copies * (len(item.name) + len(contents_of({**item.keys, **item.rules})))
        for item, copies in entries
        if copies
    )
    limits.within(
        repeated, limits.INSTANCE_FILE_BYTES, "characters in the names and keys of copies"
    )
    items: list[Item] = []
    for item, copies in entries:
        if copies is None:
            items.append(item)
        else:
            shared = (item.cost, item.values, item.probs, item.keys, item.rules, item.law)
            items += [Item(name_of_copy(item.name, k + 1), *shared) for k in range(copies)]
    return tuple(items)


def _run_length(items: list[dict[str, Any]], first: int, name: str) -> int:
    """How many items from `first` on are alike, and are named as the copies of `name`."""
    length, contents = 1, contents_of(items[first] | {"name": name})
    while first + length < len(items):
        item = items[first + length]
        if item["name"] != name_of_copy(name, length + 1):
            break
        if contents_of(item | {"name": name}) != contents:
            break
        length += 1
    return length


def _folded(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
    entries, at = [], 0
    while at < len(items):
        name = items[at]["name"].removesuffix(name_of_copy("", 1))
        # Reading strips a name, and refuses an empty one.
        starts_run = name != items[at]["name"] and name and name == name.strip()
        length = _run_length(items, at, name) if starts_run else 1
        run = {"name": name, COPIES: length}
        entries.append(run | items[at] | run if length > 1 else items[at])
        at += length
    return entries


def folded(data: dict[str, Any], keys: Sequence[str] = ("items",)) -> dict[str, Any]:
    """An instance in file form, with one entry for each run that expands to just the same."""
    shorter = {key: own for key in keys if len(own := _folded(data[key])) < len(data[key])}
    return data | {"format": max(data["format"], COPIES_FORMAT), **shorter} if shorter else data
