"""A plug-in problem in one method: the heaviest matching in a bipartite graph."""

import numpy as np
from scipy.optimize import linear_sum_assignment

import probegap


@probegap.register_problem
class Matching(probegap.LinearProblem):
    """Give each of k workers one of k jobs. Item i is worker i // k doing job i % k."""

    name, sense = "matching", "max"

    def best(self, values: np.ndarray) -> np.ndarray:
        k = round(len(values) ** 0.5)
        workers, jobs = linear_sum_assignment(values.reshape(k, k), maximize=True)
        shares = np.zeros(k * k)
        shares[workers * k + jobs] = 1
        return shares
