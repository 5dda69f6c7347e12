"""Splitting samples into rows to fit on and rows to judge on, so that no sample is in both."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from probegap.io.empirical import present
from probegap.model.arrays import Floats, Ints, Mask, absent
from probegap.model.errors import InputError, shown
from probegap.model.seeds import stream

FEWEST_ROWS, FEWEST_SAMPLES = 20, 10
FOLDS, FEW_FOLDS, TIME_FOLDS = 10, 5, 6
FIRST_SHARE = 1 / 3  # In time order, these rows are only ever fitted on.
LEAST_PRESENT = 0.6  # With fewer of its cells than this, a table says too little about its rows.
MOST_DONORS = 500

Columns = tuple[Floats, ...]


class TooFewRows(InputError):
    """The samples can be modelled, but nothing could be said about new ones."""


def _no_rows() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Fold:
    fitting: Columns  # NaN where a sample is missing.
    held: Floats  # Complete, by row and item, and for locations by axis.
    sources: Ints  # By row and item: which of the item's samples stands there.
    fitting_rows: Ints = field(default_factory=_no_rows)  # Among the final ones, if rows are joint.
    held_rows: Ints = field(default_factory=_no_rows)


@dataclass(frozen=True)
class Folds:
    each: list[Fold]
    final: Columns  # What the chosen candidate is fitted on.
    joint: bool  # Whether a row's samples come from one occasion.
    notices: list[str]
    rows: Ints  # If so, which of the given rows are the final ones.


def _holes(table: Floats) -> Mask:
    return np.isnan(table if table.ndim == 2 else table[..., 0])


def _standing(table: Floats) -> Floats:
    """By row, item and axis: each sample's rank among its item's, from −1 to 1, or 0 for a hole."""
    columns = table.reshape(len(table), -1)
    ranks = np.zeros(columns.shape)
    for column, rank in zip(columns.T, ranks.T, strict=True):
        own = np.sort(column[there := ~np.isnan(column)])
        ends = sum(np.searchsorted(own, column[there], side) for side in ("left", "right"))
        rank[there] = ends / max(1, len(own)) - 1
    return ranks.reshape(*table.shape[:2], -1)


def _donors(table: Floats, part: Ints, joint: bool, rng: np.random.Generator) -> Ints:
    """For each cell of these rows, the row whose sample stands there.

    A hole borrows from the most similar of these rows, or in turn from all if rows mean nothing.
    """
    holes, sources = _holes(table), np.repeat(part[:, None], table.shape[1], axis=1)
    if not holes[part].any():
        return sources
    ranks = _standing(table)
    there, ranks = np.repeat(~holes, ranks.shape[2], axis=1) + 0.0, ranks.reshape(len(table), -1)
    for item in np.flatnonzero(holes[part].any(axis=0)):
        lacking, donors = part[holes[part, item]], part[~holes[part, item]]
        donors = rng.permutation(donors if len(donors) else np.flatnonzero(~holes[:, item]))
        if joint:
            donors = donors[:MOST_DONORS]
            a, b, in_a, in_b = ranks[lacking], ranks[donors], there[lacking], there[donors]
            squares = a**2 @ in_b.T + in_a @ (b**2).T - 2 * a @ b.T
            # One imagined difference keeps rows that share few items from looking alike.
            donors = donors[((squares + 0.1) / (in_a @ in_b.T + 0.1)).round(9).argmin(axis=1)]
        sources[holes[part, item], item] = np.resize(donors, len(lacking))
    return sources


def side_by_side(columns: Columns) -> Floats:
    table = np.full((max(map(len, columns)), len(columns), *columns[0].shape[1:]), np.nan)
    for item, column in enumerate(columns):
        table[: len(column), item] = column
    return table


def completed(columns: Columns, joint: bool, seed: int) -> Floats:
    """Complete rows from these columns. If they are not joint, the rows pair samples at random."""
    rng = stream(seed, "completed")
    table = side_by_side(columns if joint else tuple(map(present, columns)))
    filled = table[_donors(table, np.arange(len(table)), joint, rng), np.arange(len(columns))]
    return filled if joint else np.stack([rng.permutation(c) for c in filled.swapaxes(0, 1)], 1)


def _parts(rows: int, split: str, count: int, share: float | None) -> list[tuple[Ints, Ints]]:
    """Each fold's rows to fit on, and to hold out. A `share` is held out just once."""
    everything = np.arange(rows)
    if share:
        cut = round(rows * (1 - share))
        return [(everything[:cut], everything[cut:])]
    if split == "last":
        blocks = np.array_split(everything[int(np.ceil(FIRST_SHARE * rows)) :], TIME_FOLDS)
        return [(everything[: held[0]], held) for held in blocks]
    return [(np.delete(everything, held), held) for held in np.array_split(everything, count)]


def _fewer(samples: Any, most: int, split: str, rng: np.random.Generator) -> Any:
    return samples[-most:] if split == "last" else samples[rng.permutation(len(samples))[:most]]


def _check_enough(columns: Columns, names: list[str]) -> None:
    counts = [len(present(column)) for column in columns]
    if (rows := max(map(len, columns))) < FEWEST_ROWS:
        raise TooFewRows(
            f"too few rows to validate a plan: there are {rows}, and it needs {FEWEST_ROWS}"
        )
    if min(counts) < FEWEST_SAMPLES:
        raise TooFewRows(
            f"too few rows to validate a plan: {shown(names[int(np.argmin(counts))])} has "
            f"{min(counts)} samples, and each item needs {FEWEST_SAMPLES}; measure more, or "
            "leave it out with exclude"
        )


def _joint_folds(
    table: Floats, split: str, share: float | None, rng: np.random.Generator, is_slow: bool
) -> list[Fold]:
    folds, items = [], np.arange(table.shape[1])
    count = FEW_FOLDS if is_slow or _holes(table).any() else FOLDS
    for fitting, held in _parts(len(table), split, count, share):
        sources = _donors(table, held, True, rng)
        columns = tuple(table[fitting].swapaxes(0, 1))
        folds.append(Fold(columns, table[sources, items], sources, fitting, held))
    return folds


def _separate_folds(
    columns: Columns, split: str, share: float | None, rng: np.random.Generator
) -> list[Fold]:
    folds = []
    for parts in zip(*(_parts(len(c), split, FEW_FOLDS, share) for c in columns), strict=True):
        rows = max(len(held) for _, held in parts)
        sources = np.column_stack([rng.permutation(np.resize(held, rows)) for _, held in parts])
        fitting = tuple(column[own] for column, (own, _) in zip(columns, parts, strict=True))
        held = np.stack([column[own] for column, own in zip(columns, sources.T, strict=True)], 1)
        folds.append(Fold(fitting, held, sources))
    return folds


def folds_of(
    columns: Columns,
    aligned: bool,
    names: list[str],
    split: str,
    seed: int,
    most_rows: int,
    share: float | None = None,
    check: Callable[[Columns, list[str]], None] = _check_enough,
    is_slow: bool = False,
) -> Folds:
    """Where a fit `is_slow`, there are fewer folds."""
    rng, notices, joint, rows = stream(seed, "folds"), [], False, _no_rows()
    if aligned:
        holes = np.column_stack([absent(column) for column in columns])
        rows = np.flatnonzero(~holes.all(axis=1))
        joint = bool(1 - holes[rows].mean() >= LEAST_PRESENT)
    if joint:
        given, rows = len(rows), _fewer(rows, most_rows, split, rng)
        columns = tuple(column[rows] for column in columns)
        if filled := int(holes[rows].sum()):
            notices.append(
                f"The plan fills {filled:,} missing cells from the most similar rows. If they are "
                "missing because their values were extreme, its figures are off."
            )
    else:
        given = max(len(present(column)) for column in columns)
        columns = tuple(_fewer(present(column), most_rows, split, rng) for column in columns)
        notices.append(
            "The samples do not line up in rows, so the plan cannot see whether the items are "
            "correlated. Its figures hold only if they are not."
        )
    if given > most_rows:
        which = "the last" if split == "last" else "a random"
        notices.append(f"The plan uses {which} {most_rows:,} of the {given:,} rows; see max_rows.")
    check(columns, names)
    each = (
        _joint_folds(side_by_side(columns), split, share, rng, is_slow)
        if joint
        else _separate_folds(columns, split, share, rng)
    )
    for fold in each:
        for name, column in zip(names, fold.fitting, strict=True):
            if not len(present(column)):
                raise TooFewRows(
                    f"{shown(name)} has no samples among the rows that a plan is first fitted on; "
                    "leave it out with exclude" + ", or use split=random" * (split == "last")
                )
    return Folds(each, columns, joint, notices, rows)
