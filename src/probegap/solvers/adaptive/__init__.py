"""Solvers that choose each probe after seeing the last."""

from probegap.solvers.adaptive import greedy, lookahead, optimal, orders, priced  # noqa: F401
