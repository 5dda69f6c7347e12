"""A forest of extremely randomised trees, used to weigh the rows that it was fitted on.

A new row goes down each tree, and the fitted rows that go the same way count for more. A node of N
rows passes the share N / (N + λ) of its weight on to the child that the new row enters, and spreads
the rest over its own rows. So a large *shrinkage* λ trusts only the first splits, and one forest
serves for every λ. scikit-learn grows the trees.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from probegap.model.arrays import Floats, Ints
from probegap.runtime import clock, kernels

Inputs = NDArray[np.float32]  # By row and column.

TRIED_SHARE, FEWEST_TRIED, MOST_TRIED = 0.4, 3, 50  # Of the columns, at each split.
LEAF = -1


def columns_tried(columns: int) -> int:
    return max(min(columns, FEWEST_TRIED), min(int(TRIED_SHARE * columns), MOST_TRIED))


def generator(seed: int) -> np.random.RandomState:
    """The kind that scikit-learn takes. Seeding its usual engine takes as long as a small tree."""
    return np.random.RandomState(np.random.PCG64(seed))


@dataclass(frozen=True)
class Paths:
    """The nodes that some rows pass. A *walk* is one of those rows in one tree."""

    row_of_walk: Ints
    tree_of_walk: Ints
    walks: Ints  # This and the rest go by step.
    nodes: Ints
    sizes_above: Ints  # The rows in the parent, or 0 at a root.
    sizes_split: Ints  # The rows in the node, or 0 at a leaf.
    trees_of_row: Ints


class Forest:
    def __init__(self, inputs: Inputs, targets: Floats, bags: Ints, seed: int) -> None:
        """`bags` holds each tree's rows."""
        sklearn, trees = clock.imported("sklearn"), clock.imported("sklearn.tree")
        self.rows, tried = len(inputs), columns_tried(inputs.shape[1])
        grown: list[Any] = [None] * len(bags)

        def grow(at: int) -> None:
            own = inputs[bags[at]]
            model = trees.ExtraTreeRegressor(max_features=tried, random_state=generator(seed + at))
            with sklearn.config_context(skip_parameter_validation=True):  # Half of a small fit.
                tree = model.fit(own, targets[bags[at]], check_input=False).tree_
            parts = tree.feature, tree.children_right, tree.n_node_samples
            by_leaf = bags[at][np.argsort(tree.apply(own), kind="stable")]
            grown[at] = (
                np.array(parts, np.int32),
                tree.threshold.copy(),
                by_leaf,
                tree.compute_feature_importances(normalize=False),
            )

        kernels.for_each(grow, range(len(bags)))
        parts, thresholds, orders, importances = zip(*grown, strict=True)
        self._columns, self._rights, self._sizes = np.hstack(parts)
        self._thresholds, self._ordered = np.concatenate(thresholds), np.array(orders)
        self._roots = np.cumsum([0, *map(len, thresholds)])[:-1]
        # Nodes are numbered depth first. So a left child comes right after its parent, and each
        # node's rows are a run of `_ordered`, which begins after those of all earlier leaves.
        in_leaves = np.where(self._rights == LEAF, self._sizes, 0)
        self._starts = np.cumsum(in_leaves) - in_leaves
        self.importances: Floats = np.mean(importances, axis=0)  # By column.

    def paths(self, inputs: Inputs, rows: Ints | None = None, trees: Ints | None = None) -> Paths:
        """Of each row in the tree beside it, or else of the only row in every tree."""
        trees = np.arange(len(self._roots)) if trees is None else trees
        rows = np.zeros(len(trees), np.int64) if rows is None else rows
        walks, nodes, above, steps = np.arange(len(trees)), self._roots[trees], 0 * trees, []
        while len(walks):
            steps.append((walks, nodes, above))
            going = self._rights[nodes] != LEAF
            walks, nodes = walks[going], nodes[going]
            is_left = inputs[rows[walks], self._columns[nodes]] <= self._thresholds[nodes]
            above = self._sizes[nodes]
            nodes = np.where(is_left, nodes + 1, self._roots[trees[walks]] + self._rights[nodes])
        walks, nodes, above = map(np.concatenate, zip(*steps, strict=True))
        split = np.where(self._rights[nodes] == LEAF, 0, self._sizes[nodes]).astype(np.int64)
        return Paths(rows, trees, walks, nodes, above, split, np.bincount(rows)[rows][walks])

    def _shares(self, paths: Paths, shrinkage: float) -> Floats:
        """By step: the part of its row's weight that stays in the node."""
        sizes = np.arange(1, self._ordered.shape[1] + 1)
        passing = sizes / (sizes + shrinkage)
        received, passed = np.append(1.0, passing), np.append(0.0, passing)
        return (received[paths.sizes_above] - passed[paths.sizes_split]) / paths.trees_of_row

    def weights(self, paths: Paths, shrinkage: float) -> Floats:
        """By row of the paths and fitted row. Each row of them sums to 1."""
        bag, count = self._ordered.shape[1], int(paths.row_of_walk.max()) + 1
        sizes = self._sizes[paths.nodes]
        each = self._shares(paths, shrinkage) / sizes
        first = paths.walks * (bag + 1) + self._starts[paths.nodes] % bag
        cells = len(paths.row_of_walk) * (bag + 1)
        changes = np.bincount(first, each, cells) - np.bincount(first + sizes, each, cells)
        by_walk = np.maximum(changes.reshape(-1, bag + 1)[:, :-1].cumsum(axis=1), 0.0)
        places = self._ordered[paths.tree_of_walk] + self.rows * paths.row_of_walk[:, None]
        sums = np.bincount(places.ravel(), by_walk.ravel(), count * self.rows)
        return np.asarray(sums, float).reshape(count, -1)

    def means(self, paths: Paths, values: Floats, shrinkages: tuple[float, ...]) -> list[Floats]:
        """`weights(paths, shrinkage) @ values` for each shrinkage, without the weights."""
        coo_array = clock.imported("scipy.sparse").coo_array
        middle = values.mean(axis=0)  # Running sums keep more digits around it.
        sums = np.cumsum(np.vstack([0 * middle, (values - middle)[self._ordered.ravel()]]), axis=0)
        of_nodes = (sums[self._starts + self._sizes] - sums[self._starts]) / self._sizes[:, None]
        rows = paths.row_of_walk[paths.walks]
        cells, shape = (rows, paths.nodes), (rows.max() + 1, len(of_nodes))
        mixes = (coo_array((self._shares(paths, own), cells), shape) for own in shrinkages)
        return [middle + mix @ of_nodes for mix in mixes]
