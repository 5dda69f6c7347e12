"""What to expect of the unprobed items, from the rows that looked most like this one.

A *belief* is a set of weighted rows. Rows count by how near they are, on the probed items, to what
was seen. They still differ from it, so a weighted regression may then shift each row to where it
would be if it had matched. That lets a wide neighbourhood serve, which has less noise.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from probegap.model import sphere
from probegap.model.arrays import Floats, Ints
from probegap.problems import Problem

LEAST_WEIGHT = 1e-3
VALUE_SHARE = 0.1  # Nearness goes mostly by rank, and for this share by value.
POOLED_QUANTILES = 400


@dataclass(frozen=True)
class Smoothing:
    reach: float  # The neighbourhood holds this many times the root of the number of rows.
    # The scales on which to regress: "values", and "pooled" ranks among all items' values.
    scales: tuple[str, ...] = ()


EVERY_ROW_ALIKE = Smoothing(math.inf)
NEIGHBOURS = Smoothing(1.0)
LOCAL_REGRESSION = Smoothing(3.0, ("values", "pooled"))
REGRESSION = Smoothing(math.inf, ("values",))


class Beliefs:
    def __init__(self, problem: Problem, rows: Floats, smoothing: Smoothing) -> None:
        self.problem, self.smoothing = problem, smoothing
        self.scales = () if problem.on_points else smoothing.scales
        self._sorted = np.sort(rows, axis=0)
        spread = rows.std(axis=0)
        self._spread = np.where((spread > 0) & (np.ptp(rows, axis=0) > 0), spread, 1.0)
        self._places = [self._place(item, rows[:, item]) for item in range(problem.n)]
        self.table = self._nearest_outcomes() if problem.on_points else rows
        pooled = np.quantile(self.table, np.linspace(0, 1, POOLED_QUANTILES), method="nearest")
        self._pooled, firsts, counts = np.unique(pooled, return_index=True, return_counts=True)
        self._pooled_ranks = firsts + counts / 2
        self._scaled = {scale: self._onto(scale, self.table) for scale in self.scales}
        self._deviations = {scale: table.std(axis=0) for scale, table in self._scaled.items()}

    def _place(self, item: int, values: Floats) -> Floats:
        """Coordinates for some of an item's values, in which nearness is Euclidean."""
        if self.problem.on_points:
            return sphere.in_space(values) if self.problem.instance.on_sphere else values
        own = self._sorted[:, item]
        rank = (np.searchsorted(own, values, "left") + np.searchsorted(own, values, "right")) / 2
        by_value = np.clip(values, own[0], own[-1]) / self._spread[item]
        return np.column_stack([rank / len(own) * math.sqrt(12), math.sqrt(VALUE_SHARE) * by_value])

    def _nearest_outcomes(self) -> Floats:
        points, columns = np.array(self.problem.instance.coordinates), []
        for at, item in enumerate(self.problem.instance.items):
            own = self._place(at, points[item.values.astype(int)])
            columns.append(item.values[((self._places[at][:, None] - own) ** 2).sum(2).argmin(1)])
        return np.column_stack(columns)

    def _onto(self, scale: str, values: Floats) -> Floats:
        return np.interp(values, self._pooled, self._pooled_ranks) if scale == "pooled" else values

    def _back(self, scale: str, values: Floats) -> Floats:
        return np.interp(values, self._pooled_ranks, self._pooled) if scale == "pooled" else values

    def apart(self, item: int, value: Any) -> Floats:
        """Each row's squared distance from this value of one item."""
        if self.problem.on_points and not isinstance(value, list):
            value = self.problem.instance.coordinates[int(value)]
        return ((self._places[item] - self._place(item, np.array([value]))) ** 2).sum(axis=1)

    def apart_from_rows(self, item: int, rows: Ints | slice, among: slice = slice(None)) -> Floats:
        """The same from each of several rows at once."""
        places = self._places[item]
        return np.sum([(axis[rows, None] - axis[among]) ** 2 for axis in places.T], axis=0)

    def _weights(self, seen: Mapping[int, Any], prior: Floats | None) -> Floats:
        rows = len(self.table)
        if not seen or self.smoothing.reach == math.inf:
            return np.ones(rows) if prior is None else rows * prior
        apart = np.sum([self.apart(item, value) for item, value in seen.items()], axis=0)
        if prior is not None:  # It is worth 1 / Σw² rows, and the neighbourhood is a part of those.
            order, share = np.argsort(apart), self.smoothing.reach * math.sqrt(prior @ prior)
            reach = apart[order[min(rows - 1, int(prior[order].cumsum().searchsorted(share)))]]
            nearest = apart[prior > 0].min()
            weights = prior * np.exp(np.minimum(nearest - apart, 0) / (reach + 1e-4))
            return np.asarray(weights / weights.mean())
        edge = min(rows - 1, int(self.smoothing.reach * math.sqrt(rows)))
        return np.exp((apart.min() - apart) / (np.partition(apart, edge)[edge] + 1e-4))

    def given(self, seen: Mapping[int, Any], prior: Floats | None = None) -> tuple[Floats, Floats]:
        """Rows, and weights that sum to 1. The caller fills in the columns that were seen.

        `prior` holds the rows' weights before any item was seen, if features have set them.
        """
        seen = {item: value for item, value in sorted(seen.items()) if value is not None}
        weights = self._weights(seen, prior)
        kept = np.flatnonzero(weights > LEAST_WEIGHT)
        weights = weights[kept] / weights[kept].sum()
        if not seen or not self.scales:
            return self.table[kept], weights
        shifted = [self._shifted(scale, kept, weights, seen) for scale in self.scales]
        rows = np.clip(np.vstack(shifted), self._sorted[0], self._sorted[-1])
        return rows, np.tile(weights / len(shifted), len(shifted))

    def _shifted(self, scale: str, kept: Any, weights: Floats, seen: Mapping[int, Any]) -> Floats:
        rows, items = self._scaled[scale][kept], list(seen)
        target = np.clip(list(seen.values()), self._sorted[0, items], self._sorted[-1, items])
        deviations = self._deviations[scale][items]
        offsets = (rows[:, items] - self._onto(scale, target)) / np.where(deviations, deviations, 1)
        centred = offsets - weights @ offsets
        # The ridge is worth one row, and also keeps an item that hardly varies from mattering.
        gram = (centred.T * weights) @ centred + (weights @ weights) * np.eye(len(items))
        slopes = np.linalg.solve(gram, (centred.T * weights) @ rows)
        return self._back(scale, rows - offsets @ slopes)

    def means_given(self, items: list[int], values: Floats) -> Floats:
        """The mean row of `given`, for many rows of numbers that were seen on the same items."""
        table, weights = self.table, np.ones((len(values), len(self.table)))
        if items and self.smoothing.reach < math.inf:
            apart = np.zeros(weights.shape)
            for item, own in zip(items, values.T, strict=True):
                axes = zip(self._places[item].T, self._place(item, own).T, strict=True)
                apart += sum((fitted - new[:, None]) ** 2 for fitted, new in axes)
            edge = min(len(table) - 1, int(self.smoothing.reach * math.sqrt(len(table))))
            reach = np.partition(apart, edge, axis=1)[:, [edge]] + 1e-4
            weights = np.exp((apart.min(axis=1, keepdims=True) - apart) / reach)
        weights *= weights > LEAST_WEIGHT
        weights = (weights / weights.sum(axis=1, keepdims=True))[:, None, :]
        shifted = [self._all_shifted(s, weights, items, values) for s in self.scales if items]
        means = np.zeros((len(values), self.problem.n))
        for rows in shifted or [np.tile(table.T, (len(values), 1, 1))]:
            rows[:, items] = values[:, :, None]  # So that equal columns get equal digits, and tie.
            means += (rows * weights).sum(axis=2) / max(1, len(shifted))
        return means

    def _all_shifted(self, scale: str, weights: Floats, items: list[int], values: Floats) -> Floats:
        """`_shifted` by row of values, item and fitted row."""
        rows, deviations = self._scaled[scale].T, self._deviations[scale][items, None]
        target = self._onto(scale, np.clip(values, self._sorted[0, items], self._sorted[-1, items]))
        offsets = (rows[items] - target[:, :, None]) / np.where(deviations, deviations, 1)
        centred = offsets - (offsets * weights).sum(axis=2, keepdims=True)
        ridge = (weights**2).sum(axis=2, keepdims=True) * np.eye(len(items))
        gram = (centred * weights) @ centred.transpose(0, 2, 1) + ridge
        slopes = np.linalg.solve(gram, (centred * weights) @ rows.T)
        shifted = self._back(scale, rows - slopes.transpose(0, 2, 1) @ offsets)
        return np.clip(shifted, self._sorted[0, :, None], self._sorted[-1, :, None])
