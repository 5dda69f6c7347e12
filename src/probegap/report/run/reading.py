"""How a file of samples was read, in words and one small table."""

from typing import Any

import numpy as np

from probegap.io.tables.table import Measurements, counted
from probegap.model.arrays import Floats
from probegap.report.words import harmless, in_unit, listing, number, wrapped

MOST_ITEMS = 200


def described(name: str, found: Measurements) -> str:
    total = sum(len(found.present(item)) for item in found.samples)
    amount = f"{counted(len(found.samples), 'item')} and {counted(total, 'sample')}"
    names = list(found.samples)
    lines = [f"{name}: {found.form}", in_unit(amount, "" if found.on_sphere else found.unit), ""]
    lines += _aligned([_row(item, found) for item in names[:MOST_ITEMS]])
    lines += [f"and {counted(len(names) - MOST_ITEMS, 'more item')}"] * (len(names) > MOST_ITEMS)
    lines += _features(found)
    notices = [wrapped(f"Notice: {notice}") for notice in (*found.notices, *found.asides)]
    return harmless("\n".join([*lines, "", *(notices or ["Nothing was left out."])]))


def _features(found: Measurements) -> list[str]:
    if not (features := found.features):
        return []

    def columns(names: list[str]) -> str:
        kinds = [name + " (text)" * (features.columns[name].levels is not None) for name in names]
        return listing(kinds, 6)

    lines = [f"Context: {columns(features.context)}."] * bool(features.context)
    for name, own in list(features.signals.items())[:MOST_ITEMS]:
        keys = {key: _key_text(by_probe.get(name)) for key, by_probe in found.item_keys.items()}
        said = "".join(f"; {key}: {text}" for key, text in keys.items() if text)
        lines.append(f"Signal {name} shows {columns(own)}{said}.")
    return ["", *map(wrapped, lines)]


def _row(item: str, found: Measurements) -> dict[str, str]:
    samples = found.present(item)
    row = {
        "item": " ".join(item.split()),
        "samples": f"{len(samples):,}",
        "missing": f"{len(found.samples[item]) - len(samples):,}",
    }
    keys = {key: _key_text(by_item.get(item)) for key, by_item in found.item_keys.items()}
    return row | _ranges(samples, found.on_sphere) | keys


def _ranges(samples: Floats, on_sphere: bool) -> dict[str, str]:
    if samples.ndim == 1:
        found = samples.min(), np.median(samples), samples.mean(), samples.max()
        return dict(zip(("min", "median", "mean", "max"), map(number, found), strict=True))
    axes = ("longitude", "latitude", "z") if on_sphere else ("x", "y", "z")
    return {
        axis: f"{number(own.min(), 8)} to {number(own.max(), 8)}"
        for axis, own in zip(axes, samples.T, strict=False)
    }


def _key_text(value: Any) -> str:
    if isinstance(value, str | bool):
        return str(value)
    return "" if value is None else listing(value, 4) if isinstance(value, list) else number(value)


def _aligned(rows: list[dict[str, str]]) -> list[str]:
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return [
        "  ".join([name.ljust(min(first, 60)), *map(str.rjust, cells, widths)])
        for name, *cells in table
    ]
