"""Instances from measurements."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from probegap.io import empirical, sheets
from probegap.io.columns import Choices, Measurements, measurements
from probegap.io.text import PathLike
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, located, shown
from probegap.model.instance import Instance, Samples
from probegap.model.keys import REQUIRED, label, list_of, one_of, whole
from probegap.problems import PROBLEMS, Problem

FEW_SAMPLES = 10
CLEAR_CORRELATION = 0.3
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def from_samples(
    source: PathLike | pd.DataFrame,
    problem: str,
    *,
    support: int = 8,
    seed: int = 0,
    item_column: str | None = None,
    value_column: str | None = None,
    columns: list[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    **keys: Any,
) -> Instance:
    """Each item's distribution from its samples. Further keywords are keys of the problem."""
    is_frame = isinstance(source, pd.DataFrame)
    with located("the DataFrame" if is_frame else source):
        kind = PROBLEMS[problem]
        choices = Choices(
            item_column,
            value_column,
            None if columns is None else list_of(label)(columns, "columns"),
            decimal and _DECIMALS[one_of(*_DECIMALS)(decimal, "decimal")],
        )
        header_row = None if header_row is None else whole(1)(header_row, "header_row")
        long_names = (str(item_column or "item").strip(), str(value_column or "value").strip())
        layout = sheets.Layout(encoding, delimiter, header_row, sheet, long_names)
        table = sheets.from_frame(source) if is_frame else sheets.from_file(source, layout)
        found = measurements(table, choices, kind.on_points, list(kind.item_keys))
        notices = table.notices + _coverage_notices(found)
        skeleton = {"problem": kind.name, **keys, "items": _items(found, kind, notices)}
        samples = Samples(
            tuple(found.samples.values()),
            _aligned(found),
            whole(1)(support, "support"),
            whole(0)(seed, "seed"),
        )
        instance = empirical.fit(skeleton, samples, "samples" if is_frame else Path(source).stem)
    if samples.aligned and not kind.on_points:
        notices += _correlation_notices(instance.names, np.column_stack(samples.columns))
    return replace(instance, notices=(*notices, *instance.notices))


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def _items(found: Measurements, problem: type[Problem], notices: list[str]) -> list[dict[str, Any]]:
    items: list[dict[str, Any]] = [{"name": name} for name in found.samples]
    for key, by_item in found.item_keys.items():
        for item in items:
            if item["name"] not in by_item:
                raise InputError(f"item {shown(item['name'])} has no {key}")
            item[key] = by_item[item["name"]]
    for key, spec in problem.item_keys.items():
        if key in ("size", "profit") and spec.default is REQUIRED and key not in found.item_keys:
            notices.append(f"There is no {key} column, so every {key} is 1.")
            items = [{**item, key: 1.0} for item in items]
    return items


def _coverage_notices(found: Measurements) -> list[str]:
    counts = {name: len(empirical.present(column)) for name, column in found.samples.items()}
    if not counts:
        raise InputError("there are no samples")
    if empty := [name for name, count in counts.items() if not count]:
        raise InputError(f"item {shown(empty[0])} has no samples")
    notices = []
    absent = {name: len(found.samples[name]) - count for name, count in counts.items()}
    if total := sum(absent.values()):
        where = _some([f"{name} ({count})" for name, count in absent.items() if count])
        notices.append(f"{total:,} missing sample{'s' * (total > 1)} left out: {where}.")
    if few := [f"{name} ({count})" for name, count in counts.items() if count < FEW_SAMPLES]:
        notices.append(f"Very few samples, so the answer may not hold on new data: {_some(few)}.")
    spellings = Counter(name.casefold() for name in counts)
    if alike := [name for name in counts if spellings[name.casefold()] > 1]:
        notices.append(f"Names that differ only in letter case are separate items: {_some(alike)}.")
    return notices


def _aligned(found: Measurements) -> bool:
    """Equally long columns may share occasions, unless each was sorted on its own."""
    columns = list(found.samples.values())
    if found.side_by_side:
        return True
    if len({len(column) for column in columns}) > 1:
        return False
    return not all(column.ndim == 1 and (np.diff(column) >= 0).all() for column in columns)


def _correlation_notices(names: list[str], rows: Floats) -> list[str]:
    rows, names = rows[:: 1 + len(rows) // 20_000, :300], names[:300]
    if len(names) < 2 or len(rows) < 8:
        return []
    ranks = pd.DataFrame(rows).rank()
    scores = ((ranks - ranks.mean()) / ranks.std(ddof=0)).fillna(0.0).to_numpy()
    seen = (~np.isnan(rows)).astype(float)
    together = np.maximum(seen.T @ seen, 1.0)
    correlation = np.clip(np.triu(scores.T @ scores / together, 1), -0.9999, 0.9999)
    pairs = len(names) * (len(names) - 1) // 2
    # Fisher's z, against a bar that chance alone clears in about one table of a thousand.
    strength = np.arctanh(np.abs(correlation)) * np.sqrt(np.maximum(together - 3, 0) / 1.06)
    clear = (strength > np.sqrt(2 * np.log(pairs * 500))) & (
        np.abs(correlation) > CLEAR_CORRELATION
    )
    if not clear.any():
        return []
    a, b = np.unravel_index(np.where(clear, np.abs(correlation), 0).argmax(), clear.shape)
    return [
        f"The model assumes independent items, but {clear.sum():,} of {pairs:,} pairs are clearly "
        f"correlated row by row (most of all {names[a]} and {names[b]}: rank correlation "
        f"{correlation[a, b]:.2f}). Probing may gain less than predicted."
    ]
