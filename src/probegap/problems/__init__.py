"""The objectives: the `Problem` core, and then one package for each family of problems.

Importing a family registers its problems.
"""

from probegap.problems import covering, element, knapsack, metric, paths, scheduling  # noqa: F401
from probegap.problems.core.problem import Problem
from probegap.problems.core.registry import PROBLEMS, problem_of

__all__ = ["PROBLEMS", "Problem", "problem_of"]
