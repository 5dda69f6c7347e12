"""Checking an instance in file form against the keys of its problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from probegap.model import limits
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, located, shown
from probegap.model.instance import FORMAT, Instance, Item, distribution
from probegap.model.keys import Key, label, list_of, non_negative, read_keys, whole
from probegap.problems.core import Problem
from probegap.problems.registry import PROBLEMS


def _numbers(value: Any, what: str) -> Floats:
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "fiu":
        if len(value):  # The extremes speak for all, and are NaN if any is.
            non_negative(value.min(), what)
            non_negative(value.max(), what)
        return value + 0.0
    return np.array(list_of(non_negative)(value, what))


def _tidy_keys(given: Any, what: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a mapping of keys to values, not {shown(given)}")
    tidy = {str(key).strip().lower(): value for key, value in given.items()}
    if len(tidy) < len(given):
        raise InputError(f"{what} repeats a key, in another letter case")
    return tidy


def _item(position: int, given: Any, problem: type[Problem]) -> Item:
    fields = _tidy_keys(given, f"item {position}")
    keys = {
        "name": Key(label, str(position)),
        "cost": Key(non_negative, 1.0),
        "values": Key(_numbers),
        "probs": Key(_numbers),
        **problem.item_keys,
    }
    with located(f"item {shown(fields.get('name') or position)}"):
        read = read_keys(fields, keys)
        values, probs = distribution(read.pop("values"), read.pop("probs"))
    return Item(read.pop("name"), read.pop("cost"), values, probs, read)


def build(data: Any, name: str = "instance") -> Instance:
    fields = _tidy_keys(data, "an instance")
    version = whole(1)(fields.pop("format", FORMAT), "format")
    if version > FORMAT:
        raise InputError(f"format {version} is newer than this probegap reads; upgrade it")
    keys = {"problem": Key(lambda value, _: PROBLEMS[value]), "items": Key(lambda value, _: value)}
    if fields.get("problem") is None:
        raise InputError(f"problem is missing; choose from {', '.join(PROBLEMS.entries)}")
    read = read_keys(fields, {**keys, **PROBLEMS[fields["problem"]].keys})
    problem, listed = read.pop("problem"), read.pop("items")
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError("items must be a list with at least one item")
    limits.within(len(listed), limits.ITEMS, "items")
    items = tuple(_item(position, item, problem) for position, item in enumerate(listed))
    widest = max(len(item.values) for item in items)
    limits.within(len(items) * widest, limits.ITEMS_TIMES_OUTCOMES, "items × outcomes")
    seen: set[str] = set()
    for item in items:
        if item.name in seen:
            raise InputError(f"two items are named {shown(item.name)}")
        seen.add(item.name)
    instance = Instance(problem.name, items, read, name, on_points=problem.on_points)
    return replace(instance, notices=tuple(problem.check(instance)))
