"""Problems on items at random points: clustering, trees and tours."""

from probegap.problems.metric import k_median, spanning_tree, steiner_tree, tsp  # noqa: F401
