"""The objectives. Importing a problem's module registers it."""

from probegap.problems import (  # noqa: F401
    completion_time,
    covering,
    element,
    k_median,
    knapsack,
    knapsack_sizes,
    makespan,
    spanning_tree,
    steiner_tree,
    tsp,
)
from probegap.problems.base import PROBLEMS, Problem, problem_of

__all__ = ["PROBLEMS", "Problem", "problem_of"]
