"""Samples as they were read, before any model is fitted. It needs none of the kernels."""

import os
from collections import Counter
from typing import TYPE_CHECKING

from probegap.io.tables import item_table as second_table
from probegap.io.tables import steps
from probegap.io.tables.opening.sources import Source
from probegap.io.tables.options import Options
from probegap.io.tables.shaping import names
from probegap.io.tables.table import Measurements, some
from probegap.model.errors import InputError, located, shown

if TYPE_CHECKING:
    from probegap.problems import Problem

FEW_SAMPLES = 10


def read_measurements(
    source: Source, problem: "type[Problem] | None", options: Options, item_table: Source | None
) -> Measurements:
    """The samples as they were read. With no problem, the table says whether they are locations."""
    needs = steps.Needs()
    if problem is not None:
        lower_is_better = (problem.sense == "min") != problem.values_oppose_sense
        texts = tuple(name for name, key in problem.item_keys.items() if key.is_text)
        needs = steps.Needs(
            problem.on_points,
            list(problem.item_keys),
            lower_is_better,
            texts,
            problem.allows_negative,
        )
    with located(place_of(source)):
        found = steps.measurements(source, options, needs)
        found.notices += _coverage_notices(found)
        if options.hidden:
            found.item_keys["hidden"] = dict.fromkeys(_hidden(found, options), True)
    if item_table is not None:
        with located(f"item_table {place_of(item_table)}"):
            second_table.add_keys(found, item_table, options, needs)
    return found


def _hidden(found: Measurements, options: Options) -> list[str]:
    if options.hidden == "all":
        return list(found.samples)
    return names.matching(list(options.hidden), found.probes, "hidden")


def place_of(source: object) -> object:
    return source if isinstance(source, str | os.PathLike) else f"the {type(source).__name__}"


def _coverage_notices(found: Measurements) -> list[str]:
    counts = {name: len(found.present(name)) for name in found.samples}
    if not counts:
        raise InputError("there are no samples")
    if empty := [name for name, count in counts.items() if not count]:
        raise InputError(f"item {shown(empty[0])} has no samples")
    notices = []
    absent = {name: len(found.samples[name]) - count for name, count in counts.items()}
    if total := sum(absent.values()):
        where = some([f"{name} ({count})" for name, count in absent.items() if count])
        notices.append(f"{total:,} missing sample{'s' * (total > 1)} left out: {where}.")
    if few := [f"{name} ({count})" for name, count in counts.items() if count < FEW_SAMPLES]:
        notices.append(f"Very few samples, so the answer may not hold on new data: {some(few)}.")
    spellings = Counter(name.casefold() for name in counts)
    if alike := [name for name in counts if spellings[name.casefold()] > 1]:
        notices.append(f"Names that differ only in letter case are separate items: {some(alike)}.")
    return notices
