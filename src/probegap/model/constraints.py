"""Constraints on probing: `hidden`, `limits` and `after`.

A constraint says which items may be probed next, given only the set that was probed so far. The
general exact methods and the heuristics ask nothing else of it. docs/extending.md adds a new one.
"""

from collections.abc import Hashable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, ClassVar

import numpy as np

from probegap.model import limits
from probegap.model.arrays import Ints, Mask
from probegap.model.errors import InputError, located, shown, unknown
from probegap.model.keys import Key, flag, label, list_of, whole

Fields = Mapping[str, Any]


class Constraint:
    """Made from the items' names, each item's keys of rules, and the instance's.

    One promise keeps every method right: if a set can be probed in some order, then probing any
    of its members that is allowed never blocks the others.
    """

    keys: ClassVar[Mapping[str, Key]] = {}
    item_keys: ClassVar[Mapping[str, Key]] = {}
    binds: bool  # False if it forbids nothing on this instance.

    def __init__(self, names: Sequence[str], items: Sequence[Fields], given: Fields) -> None:
        raise NotImplementedError

    def allowed(self, probed: Mask) -> Mask:
        """For each row of probed items, whether each item may be probed next."""
        raise NotImplementedError

    def needs(self, item: int) -> Ints:
        """The items that must come before this one. It only helps the search for a good set."""
        return np.zeros(0, np.int64)

    def role(self, item: int) -> Hashable:
        """Items that are otherwise identical can stand in for each other if their roles match."""
        return item


class Hidden(Constraint):
    item_keys = {"hidden": Key(flag, None)}

    def __init__(self, names: Sequence[str], items: Sequence[Fields], given: Fields) -> None:
        self.hidden = np.array([item.get("hidden", False) for item in items])
        self.binds = bool(self.hidden.any())

    def allowed(self, probed: Mask) -> Mask:
        return np.broadcast_to(~self.hidden, probed.shape)

    def role(self, item: int) -> Hashable:
        return bool(self.hidden[item])


def _read_limits(value: Any, what: str) -> dict[str, int]:
    if not isinstance(value, Mapping):
        raise InputError(
            f"{what} must map groups to numbers, as in {{east: 2}}, not {shown(value)}"
        )
    return {
        label(group, "a group"): whole(0)(most, f"the limit of {shown(group)}")
        for group, most in value.items()
    }


class Limits(Constraint):
    """At most so many probes among the items of a group."""

    keys = {"limits": Key(_read_limits, None)}
    item_keys = {"group": Key(label, None)}

    def __init__(self, names: Sequence[str], items: Sequence[Fields], given: Fields) -> None:
        members: dict[str, list[int]] = {}
        for at, item in enumerate(items):
            if "group" in item:
                members.setdefault(item["group"], []).append(at)
        most = given.get("limits", {})
        for group in (group for group in most if group not in members):
            with located("limits"):
                raise unknown("group", group, members)
        binding = [group for group in most if most[group] < len(members[group])]
        sizes = [len(members[group]) for group in binding]
        self.binds, self.most = bool(binding), np.array([most[group] for group in binding])
        self.members = np.array([at for group in binding for at in members[group]], np.int64)
        self.starts, self.group_of = np.cumsum([0, *sizes])[:-1], np.full(len(items), -1)
        self.group_of[self.members] = np.repeat(np.arange(len(binding)), sizes)

    def allowed(self, probed: Mask) -> Mask:
        used = np.add.reduceat(probed[:, self.members], self.starts, axis=1, dtype=np.int32)
        return np.asarray((used < self.most)[:, self.group_of] | (self.group_of < 0))

    def role(self, item: int) -> Hashable:
        return int(self.group_of[item])


def _read_names(value: Any, what: str) -> list[str]:
    return list_of(label)(value if isinstance(value, list | tuple | np.ndarray) else [value], what)


class After(Constraint):
    """An item waits until all that it names are probed. An entry's name means all its copies."""

    item_keys = {"after": Key(_read_names, None)}

    def __init__(self, names: Sequence[str], items: Sequence[Fields], given: Fields) -> None:
        waiting = [at for at, item in enumerate(items) if item.get("after")]
        self.binds, self.before = bool(waiting), dict[int, list[int]]()
        positions, links = positions_by_name(names) if waiting else {}, 0
        for at in waiting:
            for name in (name for name in items[at]["after"] if name not in positions):
                with located(f"item {shown(names[at])}: after"):
                    raise unknown("item", name, positions)
            self.before[at] = sorted({i for name in items[at]["after"] for i in positions[name]})
            limits.within(links := links + len(self.before[at]), limits.LINKS, "names in after")
        try:
            TopologicalSorter(self.before).prepare()
        except CycleError as circle:
            path = " after ".join(shown(names[at]) for at in circle.args[1][::-1][:12])
            raise InputError(f"after goes in a circle, so no probe can be first: {path}") from None
        self.waiting = np.array(waiting, np.int64)
        self.needed = np.array([i for at in waiting for i in self.before[at]], np.int64)
        self.starts = np.cumsum([0, *(len(self.before[at]) for at in waiting)])[:-1]
        self.opens: dict[int, list[int]] = {}
        for at in waiting:
            for item in self.before[at]:
                self.opens.setdefault(item, []).append(at)

    def allowed(self, probed: Mask) -> Mask:
        ready = np.ones(probed.shape, bool)
        ready[:, self.waiting] = np.logical_and.reduceat(probed[:, self.needed], self.starts, 1)
        return ready

    def needs(self, item: int) -> Ints:
        return np.array(self.before.get(item, []), np.int64)

    def role(self, item: int) -> Hashable:
        return tuple(self.before.get(item, ())), tuple(self.opens.get(item, ()))


def positions_by_name(names: Sequence[str]) -> dict[str, list[int]]:
    """The name of an entry with copies stands for all of them."""
    entries: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        entry, mark, number = name.rpartition("#")
        if mark and number.isdigit():
            entries.setdefault(entry, []).append(at)
    return entries | {name: [at] for at, name in enumerate(names)}


CONSTRAINTS: list[type[Constraint]] = [Hidden, Limits, After]
RULE_KEYS = tuple(key for kind in CONSTRAINTS for key in kind.item_keys)  # Those of an item.
