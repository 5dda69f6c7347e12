"""What a user hands to a plan, checked: the items' values, the features, and probes that failed."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from probegap.io.tables.words import cells
from probegap.model import limits
from probegap.model.errors import InputError, shown, unknown
from probegap.model.features import Feature
from probegap.planning.fitted import Fitted
from probegap.problems.core.observations import has_failed, observe

UNKNOWN_LEVEL = -1.0


def reading_of(name: str, feature: Feature, given: Any) -> float:
    """A value in the form of `Feature.values`."""
    if has_failed(given) or cells.is_missing(text := str(given).strip()):
        return math.nan
    if feature.levels is not None:
        spellings = (text, text.removesuffix(".0"))
        for fold in (str, str.casefold):
            levels = list(map(fold, feature.levels))
            if found := [levels.index(own) for own in map(fold, spellings) if own in levels]:
                return float(found[0])
        return math.nan if cells.is_failure(text) else UNKNOWN_LEVEL
    if cells.is_failure(text):
        return math.nan
    try:
        duration = cells.quantity(text) if isinstance(given, str) else None
        number = float(given if not duration or duration.seconds is None else duration.seconds)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{shown(name)} must be a number, not {shown(given)}") from None
    return float(np.clip(number, -limits.MAGNITUDE, limits.MAGNITUDE))


def seen_in(
    fitted: Fitted, observed: Mapping[str, Any] | None, needs_context: bool
) -> tuple[dict[int, Any], dict[str, float]]:
    """What was probed, and the features' readings. None under a signal's name is its failure."""
    if not isinstance(observed or {}, Mapping):
        raise InputError(f"observed values must map names to values, not {shown(observed)}")
    given = {str(name).strip(): value for name, value in (observed or {}).items()}
    features, problem = fitted.samples.features, fitted.problem
    columns, signals = (features.columns, features.signals) if features else ({}, {})
    for name in (name for name in given if name not in fitted.index_of and name not in columns):
        raise unknown("item or feature" if columns else "item", name, [*problem.names, *columns])
    readings = {n: reading_of(n, own, given[n]) for n, own in columns.items() if n in given}
    items = {name: value for name, value in given.items() if name in problem.index_of}
    seen = {problem.index_of[name]: None for name in items}
    seen |= observe(
        problem, {n: value for n, value in items.items() if not has_failed(value)}
    ).values
    for signal, names in signals.items():
        if signal in given and signal not in columns and has_failed(given[signal]):
            readings = dict.fromkeys(names, math.nan) | readings
        if signal in given or not readings.keys().isdisjoint(names):
            _require(readings, names, f"signal {shown(signal)} shows")
            seen[fitted.index_of[signal]] = None
    if features and needs_context:
        _require(readings, features.context, "the context has")
    return seen, readings


def _require(readings: Mapping[str, float], names: list[str], whose: str) -> None:
    for name in (name for name in names if name not in readings):
        raise InputError(
            f"{whose} the column {shown(name)}, which is missing; give its value, or None if it "
            "could not be measured"
        )
