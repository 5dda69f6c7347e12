"""Exact optimisation over probing states, on arrays alone. Nothing here knows a problem.

The engine always maximises a *reward*. A problem that minimises hands it the negated objective.
"""
