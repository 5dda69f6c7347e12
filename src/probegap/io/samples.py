"""Instances from measurements."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from probegap.io import empirical
from probegap.io.measurements import place_of, read_measurements
from probegap.io.tables.opening.sources import Source
from probegap.io.tables.options import Options
from probegap.io.tables.table import Measurements, some
from probegap.model.arrays import Floats, quietly
from probegap.model.constraints import CONSTRAINTS, RULE_KEYS
from probegap.model.errors import InputError, located, shown
from probegap.model.features import Features
from probegap.model.instance import Instance, Samples
from probegap.model.keys import REQUIRED, read_keys, whole
from probegap.problems import PROBLEMS, Problem

CLEAR_CORRELATION = 0.3
CORRELATED = "The model assumes independent items, but"
WITHOUT_FEATURES = "The independent model leaves out signals and context"
ABOUT_THE_MODEL = (CORRELATED, WITHOUT_FEATURES)  # A plan has no need of notices that begin so.


@quietly
def from_samples(
    source: Source,
    problem: str,
    *,
    support: int = 8,
    seed: int = 0,
    item_column: str | list[str] | None = None,
    value_column: str | None = None,
    columns: list[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    where: Mapping[str, Any] | None = None,
    exclude: list[str] | None = None,
    items_in: str | None = None,
    missing: list[str | float] | None = None,
    replace: Mapping[Any, str | float] | None = None,
    unit: str | None = None,
    item_table: Source | None = None,
    row_column: str | list[str] | None = None,
    header: list[str] | bool | None = None,
    signals: list[str] | Mapping[str, list[str]] | None = None,
    context: list[str] | None = None,
    hidden: list[str] | str | None = None,
    **keys: Any,
) -> Instance:
    """Each item's distribution from its samples. Further keywords are keys of the problem."""
    with located(place_of(source)):
        kind = PROBLEMS[problem]
        given = {
            "where": where, "exclude": exclude, "items_in": items_in, "missing": missing,
            "replace": replace, "unit": unit, "row_column": row_column, "header": header,
            "signals": signals, "context": context, "hidden": hidden,
        }  # fmt: skip
        for name in given.keys() & kind.keys.keys():  # A plug-in's own key keeps its name.
            keys |= {} if (value := given.pop(name)) is None else {name: value}
        options = Options.checked(
            item_column=item_column, value_column=value_column, columns=columns, encoding=encoding,
            delimiter=delimiter, decimal=decimal, header_row=header_row, sheet=sheet, **given,
        )  # fmt: skip
    found = read_measurements(source, kind, options, item_table)
    notices = found.notices
    if found.unit and not kind.objective_has_values_unit:
        notices.append(f"The samples are in {found.unit}.")
    with located(place_of(source)):
        skeleton = {"problem": kind.name, **keys, "items": _items(found, kind, notices)}
        features = found.features and _with_rules(found, kind, skeleton, notices)
        samples = Samples(
            tuple(found.samples.values()),
            _aligned(found),
            whole(1)(support, "support"),
            whole(0)(seed, "seed"),
            found.unit,
            found.on_sphere,
            features,
            found.dated_by,
        )
        name = "samples" if isinstance(source, pd.DataFrame) else _stem(Path(source))
        instance = empirical.fit(skeleton, samples, name)
    if samples.aligned and not kind.on_points:
        notices += _correlation_notices(instance.names, samples.columns)
    return dataclasses.replace(instance, notices=(*notices, *instance.notices))


def _stem(file: Path) -> str:
    is_packed = file.suffix.lower() in (".gz", ".bz2", ".xz", ".zst", ".lz4", ".zip")
    return Path(file.stem).stem if is_packed else file.stem


def _items(found: Measurements, problem: type[Problem], notices: list[str]) -> list[dict[str, Any]]:
    items: list[dict[str, Any]] = [{"name": name} for name in found.samples]
    for key, by_item in found.item_keys.items():
        is_optional = key in RULE_KEYS and key not in problem.item_keys
        for item in items:
            if item["name"] in by_item:
                item[key] = by_item[item["name"]]
            elif not (is_optional or (key == "cost" and _needs_no_cost(found, item["name"]))):
                raise InputError(f"item {shown(item['name'])} has no {key}")
    for key, spec in problem.item_keys.items():
        if key in ("size", "profit") and spec.default is REQUIRED and key not in found.item_keys:
            notices.append(f"There is no {key} column, so every {key} is 1.")
            items = [{**item, key: 1.0} for item in items]
    return items


def _needs_no_cost(found: Measurements, name: str) -> bool:
    """A table may give the costs of just the items, or of just the signals."""
    peers = found.samples if name in found.samples else found.signals
    is_hidden = found.item_keys.get("hidden", {}).get(name) is True
    return is_hidden or found.item_keys.get("cost", {}).keys().isdisjoint(peers)


def _with_rules(
    found: Measurements, problem: type[Problem], skeleton: dict[str, Any], notices: list[str]
) -> Features:
    """The features get all the rules. The skeleton keeps those that hold without the signals."""
    assert found.features is not None
    costs, own_keys = found.item_keys.get("cost", {}), [*problem.keys, *problem.item_keys]
    for name in (n for n in found.signals if n not in costs and not _needs_no_cost(found, n)):
        raise InputError(f"signal {shown(name)} has no cost")
    by_key = {k: own for k, own in found.item_keys.items() if k in RULE_KEYS and k not in own_keys}
    given = {key: spec for c in CONSTRAINTS for key, spec in c.keys.items() if key not in own_keys}
    features = dataclasses.replace(
        found.features,
        costs={name: float(costs.get(name, 1)) for name in found.signals},
        probe_rules={
            name: {key: own[name] for key, own in by_key.items() if name in own}
            for name in found.probes
        },
        rules=read_keys({key: skeleton[key] for key in given if key in skeleton}, given),
    )
    features.constraints()  # Making them checks them.
    waiting = [
        item
        for item in skeleton["items"]
        if "after" in by_key and not found.signals.keys().isdisjoint(item.get("after", ()))
    ]
    for item in waiting:
        item |= {"hidden": True, "after": None}
    if most := features.rules.get("limits"):
        groups = {item.get("group") for item in skeleton["items"]}
        skeleton["limits"] = {group: own for group, own in most.items() if group in groups} or None
    never = f", and so never probes {some([item['name'] for item in waiting])}" * bool(waiting)
    notices.append(f"{WITHOUT_FEATURES}{never}. Only a plan uses them.")
    return features


def _aligned(found: Measurements) -> bool:
    """Equally long columns may share occasions, unless each was sorted on its own."""
    columns = list(found.samples.values())
    if found.side_by_side:
        return True
    if len({len(column) for column in columns}) > 1:
        return False
    return not all(column.ndim == 1 and (np.diff(column) >= 0).all() for column in columns)


def _correlation_notices(names: list[str], columns: tuple[Floats, ...]) -> list[str]:
    step, names = 1 + len(columns[0]) // 20_000, names[:300]
    rows = np.column_stack([column[::step] for column in columns[:300]])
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
        f"{CORRELATED} {clear.sum():,} of {pairs:,} pairs are clearly "
        f"correlated row by row (most of all {names[a]} and {names[b]}: rank correlation "
        f"{correlation[a, b]:.2f}). Probing may gain less than predicted."
    ]
