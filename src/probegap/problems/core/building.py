"""Checking an instance in file form against the keys of its problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from probegap.model import limits
from probegap.model.arrays import Floats, quietly
from probegap.model.constraints import CONSTRAINTS
from probegap.model.copies import COPIES, expanded
from probegap.model.errors import InputError, located, shown
from probegap.model.instance import (
    FORMAT,
    SIGNAL,
    TESTS,
    Instance,
    Item,
    Scenarios,
    distribution,
    total_of,
)
from probegap.model.keys import (
    Key,
    Reader,
    finite,
    flag,
    label,
    list_of,
    non_negative,
    read_keys,
    tidy_keys,
    whole,
)
from probegap.model.laws import DEFAULT_SUPPORT, LARGEST_SUPPORT, LAW, SUPPORT, Law, read_law
from probegap.problems.core.building_tests import Written, read_tests
from probegap.problems.core.problem import Problem
from probegap.problems.core.registry import PROBLEMS


def _numbers(value: Any, what: str, read: Reader = finite) -> Floats:
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "fiu":
        if len(value):  # The extremes speak for all, and are NaN if any is.
            read(value.min(), what)
            read(value.max(), what)
        return value + 0.0
    return np.array(list_of(read)(value, what))


_chances = partial(_numbers, read=non_negative)


def _keys_of_rules(problem: type[Problem]) -> tuple[dict[str, Key], dict[str, Key]]:
    """Those of an instance and of an item, without any that a plug-in has as its own."""
    kinds = CONSTRAINTS
    return (
        {name: key for c in kinds for name, key in c.keys.items() if name not in problem.keys},
        {n: key for c in kinds for n, key in c.item_keys.items() if n not in problem.item_keys},
    )


def _scenarios(rows: Any, chances: Any, n: int) -> Scenarios | None:
    if rows is None:
        if chances is not None:
            raise InputError("chances belong to scenarios, but there are none")
        return None
    if not isinstance(rows, list | tuple | np.ndarray) or not len(rows):
        raise InputError("scenarios must be a list with at least one row of values")
    limits.within(len(rows), limits.OUTCOMES, "scenarios")
    limits.within(len(rows) * n, limits.ITEMS_TIMES_OUTCOMES, "items × scenarios")
    table = np.empty((len(rows), n))
    for at, row in enumerate(rows):
        with located(f"scenario {at}"):
            if len(values := _numbers(row, "its values")) != n:
                raise InputError(f"it has {len(values)} values, but there are {n} items")
        table[at] = values
    shares = np.full(len(rows), 1 / len(rows)) if chances is None else _chances(chances, "chances")
    if len(shares) != len(rows):
        raise InputError(f"there are {len(rows)} scenarios but {len(shares)} chances")
    shares = shares / total_of(shares, "chances")
    return Scenarios(table[shares > 0], shares[shares > 0])


def _law_in(
    fields: dict[str, Any], problem: type[Problem], joint: Scenarios | None, support: int
) -> Law | None:
    """An item's law, if it has one. Its cut then takes its place among the fields."""
    if (given := fields.pop(LAW, None)) is None:
        return None
    if joint or fields.get("values") is not None or fields.get("probs") is not None:
        raise InputError("a law stands in the place of values, probs and scenarios; give only one")
    if problem.on_points:
        raise InputError(f"a value of {problem.name} is a point, which cannot have a law")
    law = read_law(given, support, problem.sense)
    fields["values"], fields["probs"] = law.merged
    return law


def _entry(
    position: int,
    given: Any,
    problem: type[Problem],
    joint: Scenarios | None,
    of_rules: Mapping[str, Key],
    support: int,
) -> tuple[Item, int | None, Written]:
    """An item, and its copies if it has that key. A plug-in's key of such a name stays its own."""
    fields = tidy_keys(given, f"item {position}")
    place = f"item {shown(fields.get('name') or position)}"
    with located(place):
        signal = SIGNAL not in problem.item_keys and flag(fields.pop(SIGNAL, None) or False, SIGNAL)
        if signal and not joint:
            raise InputError(
                "a signal needs scenarios, or it tells nothing; or give its item a test"
            )
    # A signal needs none of the problem's keys, and any that it has mean nothing.
    fields = {key: own for key, own in fields.items() if not signal or key not in problem.item_keys}
    keys = {
        "name": Key(label, str(position)),
        "cost": Key(non_negative, 1.0),
        "values": Key(_numbers),
        "probs": Key(_chances),
        COPIES: Key(whole(1, limits.ITEMS), None),
        **of_rules,
        **({} if signal else problem.item_keys),
    }
    with located(place):
        law = None if LAW in problem.item_keys else _law_in(fields, problem, joint, support)
        if joint:
            if fields.get("values") is not None or fields.get("probs") is not None:
                raise InputError("it cannot have values or probs, since scenarios give them")
            fields["values"], fields["probs"] = joint.of_item(position)
        read = read_keys(fields, keys)
        written = read.pop("values"), read.pop("probs")
        values, probs = distribution(*written)
        lowest = min(written[0].min(), (-np.inf if law.below else law.edges[0]) if law else 0.0)
        if lowest < 0 and not signal and not problem.allows_negative:
            how = "its law can be as low as" if law else "one is"
            raise InputError(
                f"values must not be negative for {problem.name}, but {how} {lowest:g}"
            )
    copies = None if COPIES in problem.item_keys else read.pop(COPIES, None)
    rules = {name: read.pop(name) for name in of_rules if name in read}
    item = Item(read.pop("name"), read.pop("cost"), values, probs, read, rules, law, signal)
    return item, copies, written


def _refuse_copies(listed: Sequence[Any]) -> None:
    for position, given in enumerate(listed):
        fields = tidy_keys(given, f"item {position}")
        if fields.get(COPIES) is not None:
            raise InputError(
                f"item {shown(fields.get('name') or position)}: copies are independent, so they "
                "cannot go with scenarios; list each item, with a column of its own"
            )


@quietly
def build(data: Any, name: str = "instance") -> Instance:
    fields = tidy_keys(data, "an instance")
    version = whole(1)(fields.pop("format", FORMAT), "format")
    if version > FORMAT:
        raise InputError(f"format {version} is newer than this probegap reads; upgrade it")
    keys = {"problem": Key(lambda value, _: PROBLEMS[value]), "items": Key(lambda value, _: value)}
    if fields.get("problem") is None:
        raise InputError(f"problem is missing; choose from {', '.join(PROBLEMS.entries)}")
    own = PROBLEMS[fields["problem"]].keys
    # A plug-in's keys of these names stay its own.
    later = ("scenarios", "chances", TESTS)
    joint_keys = [key for key in later if key not in own]
    of_rules, of_item_rules = _keys_of_rules(PROBLEMS[fields["problem"]])
    keys |= of_rules | {SUPPORT: Key(whole(1, LARGEST_SUPPORT), None)}
    read = read_keys(fields, keys | dict.fromkeys(joint_keys, Key(lambda v, _: v, None)) | {**own})
    rows, chances, tested = (read.pop(key, None) if key in joint_keys else None for key in later)
    rules = {name: read.pop(name) for name in of_rules if name in read}
    support = None if SUPPORT in own else read.pop(SUPPORT, None)
    problem, listed = read.pop("problem"), read.pop("items")
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError("items must be a list with at least one item")
    limits.within(len(listed), limits.ITEMS, "items")
    if rows is not None and COPIES not in problem.item_keys:
        _refuse_copies(listed)
    joint = _scenarios(rows, chances, len(listed))
    how = problem, joint, of_item_rules, support or DEFAULT_SUPPORT
    entries = [_entry(at, given, *how) for at, given in enumerate(listed)]
    items = expanded([entry[:2] for entry in entries])
    written = [own for _, copies, own in entries for _ in range(copies or 1)]
    if joint and tested:
        raise InputError("tests need independent items; with scenarios, list a signal instead")
    tests = () if tested is None else tuple(read_tests(tested, items, written, of_item_rules))
    if all(item.signal for item in items):
        raise InputError("every item is a signal, so there is nothing to choose")
    if not (has_laws := any(item.law for item in items)) and support:
        raise InputError("support does not apply, since no item has a law")
    seen: set[str] = set()
    for item in items + tests:
        if item.name in seen:
            raise InputError(f"two items{' or tests' * bool(tests)} are named {shown(item.name)}")
        seen.add(item.name)
    instance = Instance(
        problem.name,
        items,
        read,
        name,
        on_points=problem.on_points,
        scenarios=joint,
        rules=rules,
        tests=tests,
    )
    if has_laws:
        bins = support or DEFAULT_SUPPORT
        instance = replace(instance, support=bins, cut=f"on laws cut to {bins} outcomes")
    _ = instance.constraints  # Making them checks them.
    return replace(
        instance,
        notices=tuple(
            problem.check(instance.plain() if tests or instance.has_signals else instance)
        ),
    )
