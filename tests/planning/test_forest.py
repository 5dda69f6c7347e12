"""The forest's weights, against scikit-learn's own predictions and a plain walk down each tree."""

import numpy as np
import pytest
from sklearn.tree import ExtraTreeRegressor

from probegap.planning.signals import forest

RNG = np.random.default_rng(0)
INPUTS, NEW = RNG.integers(0, 4, (2, 60, 3)).astype(np.float32)
VALUES = INPUTS[:, :2] + RNG.normal(size=(60, 2))
BAGS = np.array([RNG.permutation(60)[:40] for _ in range(4)])
GROWN = forest.Forest(INPUTS, VALUES, BAGS, 5)
TREES = [
    ExtraTreeRegressor(max_features=3, random_state=forest.generator(5 + at)).fit(
        INPUTS[bag], VALUES[bag]
    )
    for at, bag in enumerate(BAGS)
]


def shrunk(tree, row, shrinkage):
    """Each step down counts by N / (N + λ), where N is the rows in the node that it leaves."""
    path, means = tree.decision_path(row[None]).indices, tree.tree_.value[..., 0]
    sizes = tree.tree_.n_node_samples[path[:-1], None]
    return means[0] + (np.diff(means[path], axis=0) * sizes / (sizes + shrinkage)).sum(axis=0)


@pytest.mark.parametrize("shrinkage", [0.0, 2.0, 32.0])
def test_weighted_rows_give_the_shrunk_prediction(shrinkage):
    for row in NEW[:8]:
        paths = GROWN.paths(row[None])
        weights = GROWN.weights(paths, shrinkage)
        expected = np.mean([shrunk(tree, row, shrinkage) for tree in TREES], axis=0)
        assert weights.min() >= 0 and weights.sum() == pytest.approx(1)
        assert (weights @ VALUES)[0] == pytest.approx(expected)
        assert GROWN.means(paths, VALUES, (shrinkage,))[0][0] == pytest.approx(expected)


def test_each_row_may_walk_its_own_trees():
    paths = GROWN.paths(NEW, np.array([0, 1, 1]), np.array([2, 0, 3]))
    predicted = [tree.predict(NEW[:2]) for tree in TREES]
    expected = np.array([predicted[2][0], (predicted[0][1] + predicted[3][1]) / 2])
    assert GROWN.weights(paths, 0.0) @ VALUES == pytest.approx(expected)
    assert set(np.flatnonzero(GROWN.weights(paths, 8.0)[0])) == set(BAGS[2])
