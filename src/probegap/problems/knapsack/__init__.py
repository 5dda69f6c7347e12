"""The knapsack, with random profits or with random sizes."""

from probegap.problems.knapsack import random_profits, random_sizes  # noqa: F401
