"""What the context and some signals foretell about the items, with a forest for each choice."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from probegap.model import sphere
from probegap.model.arrays import Floats, Ints
from probegap.model.features import Feature
from probegap.model.seeds import stream
from probegap.planning.fitted import Fitted
from probegap.planning.signals.forest import Forest, Inputs, Paths, columns_tried
from probegap.planning.strategy import Readings
from probegap.runtime import cost

Columns = tuple[str, ...]

SHRINKAGES = (0.0, 2.0, 8.0, 32.0, 128.0)
MOST_LEVELS, MOST_TARGETS = 64, 12
RANK_WEIGHT = 0.7
FAILED_RANK = -0.25
FEWEST_FAILURES = 5  # With fewer in the rows, a failure says nothing about the items.
PARTS, ROUNDS = 3, 14  # A trial forest has this many rounds of trees that each leave out one part.
FEWEST_TREES, MOST_TREES, FOREST_SECONDS = 60, 300, 2.5
TREES_A_COLUMN = 8  # Trees on a few columns differ little, so fewer of them do.
KEPT_WEIGHTS = 1_024


class _Encoding:
    """A number becomes its rank among the fitted rows, and a text a flag for each common level."""

    def __init__(self, feature: Feature) -> None:
        self.sorted = np.sort(feature.values[~np.isnan(feature.values)])
        self.knows_failure = len(feature.values) - len(self.sorted) >= FEWEST_FAILURES
        self.levels: Floats | None = None
        if feature.levels is not None and len(self.sorted):
            levels, counts = np.unique(self.sorted, return_counts=True)
            self.levels = levels[np.argsort(-counts, kind="stable")[:MOST_LEVELS]]

    def __call__(self, values: Floats) -> Floats:
        if self.levels is not None:
            return (values[:, None] == self.levels) + 0.0
        ends = self.sorted.searchsorted(values, "left") + self.sorted.searchsorted(values, "right")
        failed = FAILED_RANK if self.knows_failure else 0.5
        return np.where(np.isnan(values), failed, ends / max(1, 2 * len(self.sorted)))[:, None]


def _standardised(table: Floats) -> Floats:
    centred = table - table.mean(axis=0)
    centred /= np.abs(centred).max() or 1.0
    return np.asarray(centred / (np.sqrt(centred.var(axis=0).sum()) or 1.0))


@dataclass(frozen=True)
class Trial:
    """A small forest's view of each fitted row, from the trees that did not see that row."""

    forest: Forest
    paths: Paths
    shrinkage: float  # The one with the least squared error.
    fit: float  # The root of the share of the variance that it explains.

    def means(self, values: Floats) -> Floats:
        return self.forest.means(self.paths, values, (self.shrinkage,))[0]


class Forecasts:
    def __init__(self, fitted: Fitted) -> None:
        assert fitted.features is not None
        self.fitted, self.features, self.count = fitted, fitted.features, len(fitted.rows)
        self._encodings = {name: _Encoding(own) for name, own in self.features.columns.items()}
        self._inputs = {n: self._encodings[n](c.values) for n, c in self.features.columns.items()}
        self._seed = int(stream(fitted.samples.seed, "forest").integers(2**30))
        self._shrinkages: dict[Columns, float] = {}
        self._forests: dict[Columns, Forest] = {}
        self._weights = lru_cache(KEPT_WEIGHTS)(self._weighed)

    @classmethod
    def of(cls, fitted: Fitted) -> "Forecasts":
        return fitted.cache.once("forecasts", lambda: cls(fitted))

    def columns(self, signals: Collection[str]) -> Columns:
        shown = (own for name, own in self.features.signals.items() if name in signals)
        return (*self.features.context, *(name for own in shown for name in own))

    @cached_property
    def _values(self) -> Floats:
        rows = self.fitted.rows
        if self.fitted.samples.on_sphere:
            rows = sphere.in_space(rows.reshape(-1, rows.shape[-1]))
        return rows.reshape(self.count, -1)

    @cached_property
    def _differences(self) -> Floats:
        return _standardised(self._values - self._values.mean(axis=1, keepdims=True))

    @cached_property
    def _scored(self) -> Floats:
        """What must be foretold. To pick one item, only the differences within a row matter."""
        picks = self.fitted.picks_one and not self.fitted.problem.probed_only
        return self._differences if picks else _standardised(self._values)

    @cached_property
    def _targets(self) -> Floats:
        """What the trees split on. Ranks among all values keep a few huge ones from deciding."""
        if self.fitted.problem.on_points:
            targets = self._scored
        else:
            ranks = pd.Series(self._values.ravel()).rank().to_numpy().reshape(self.count, -1)
            targets = np.hstack(
                [self._differences, RANK_WEIGHT * _standardised(np.asarray(ranks, float))]
            )
        if targets.shape[1] > MOST_TARGETS:
            axes, spreads, _ = np.linalg.svd(targets, full_matrices=False)
            targets = (axes * spreads)[:, :MOST_TARGETS]
        # Rounding keeps the last digits of linear algebra, which vary by machine, out of the trees.
        return np.ascontiguousarray(targets.round(6))

    def _inputs_of(self, columns: Columns) -> Inputs:
        """With no columns, each tree is a single leaf."""
        parts = [self._inputs[name] for name in columns] or [np.zeros((self.count, 1))]
        return np.hstack(parts).astype(np.float32)

    def tree_seconds(self, columns: Columns, rows: float) -> float:
        tried = columns_tried(sum(self._inputs[name].shape[1] for name in columns))
        cells = rows * np.log2(rows) * (tried + 2) * (self._targets.shape[1] + 6)
        return cost.seconds(set_comparison=2, state_digit=1.5 * cells)

    def trial_seconds(self, columns: Columns) -> float:
        return 1.3 * PARTS * ROUNDS * self.tree_seconds(columns, self.count * (1 - 1 / PARTS))

    @cached_property
    def _bags(self) -> tuple[Ints, Ints, Ints]:
        """Each trial tree's rows, and the pairs of a row and a tree that left it out."""
        rng, size = stream(self._seed, "bags"), -(-self.count // PARTS)
        orders = [rng.permutation(self.count) for _ in range(ROUNDS)]
        turned = np.array([np.roll(own, -size * part) for own in orders for part in range(PARTS)])
        trees = np.repeat(np.arange(len(turned)), size)
        return np.sort(turned[:, size:], axis=1), turned[:, :size].ravel(), trees

    def trial(self, columns: Columns) -> Trial:
        inputs, (bags, rows, trees) = self._inputs_of(columns), self._bags
        forest = Forest(inputs, self._targets, bags, self._seed)
        paths = forest.paths(inputs, rows, trees)
        guesses = forest.means(paths, self._scored, SHRINKAGES)
        errors = [((guess - self._scored) ** 2).sum() / self.count for guess in guesses]
        self._shrinkages[columns] = SHRINKAGES[int(np.argmin(errors))]
        return Trial(forest, paths, self._shrinkages[columns], max(0.0, 1 - min(errors)) ** 0.5)

    def trial_weights(self, trial: Trial, columns: Columns, rows: Ints) -> Floats:
        """For each of these fitted rows, the weights of all the others."""
        _, left_out, trees = self._bags
        wanted = np.isin(left_out, rows)
        places = np.searchsorted(rows, left_out[wanted])
        paths = trial.forest.paths(self._inputs_of(columns)[rows], places, trees[wanted])
        weights = trial.forest.weights(paths, trial.shrinkage)
        weights[np.arange(len(rows)), rows] = 0.0
        return weights

    def importances(self, trial: Trial) -> dict[str, float]:
        """By signal, from a trial on all of them."""
        columns = self.columns(self.features.signals)
        ends = np.cumsum([self._inputs[name].shape[1] for name in columns])
        own = dict(zip(columns, np.split(trial.forest.importances, ends[:-1]), strict=True))
        shown = self.features.signals.items()
        return {signal: sum(own[name].sum() for name in names) for signal, names in shown}

    def weights(self, readings: Readings) -> Floats:
        """The fitted rows' weights. A signal that failed, as it hardly ever did, is left out."""
        telling = [
            signal
            for signal, names in self.features.signals.items()
            if names[0] in readings
            and any(self._encodings[n].knows_failure or not np.isnan(readings[n]) for n in names)
        ]
        columns = self.columns(telling)
        return self._weights(columns, np.array([readings[name] for name in columns]).tobytes())

    def _weighed(self, columns: Columns, readings: bytes) -> Floats:
        if not columns:
            return np.full(self.count, 1 / self.count)
        if columns not in self._forests:
            if columns not in self._shrinkages:
                self.trial(columns)
            each = self.tree_seconds(columns, self.count)
            most = min(MOST_TREES, FEWEST_TREES + TREES_A_COLUMN * len(columns))
            trees = cost.how_many(FOREST_SECONDS, each, FEWEST_TREES, most)
            bags = np.tile(np.arange(self.count), (trees, 1))
            self._forests[columns] = Forest(
                self._inputs_of(columns), self._targets, bags, self._seed
            )
        forest, values = self._forests[columns], np.frombuffer(readings)[:, None]
        inputs = np.hstack([self._encodings[n](v) for n, v in zip(columns, values, strict=True)])
        paths = forest.paths(inputs.astype(np.float32))
        return forest.weights(paths, self._shrinkages[columns])[0]
