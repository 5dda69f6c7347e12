"""Exact optimisation over probing states, on arrays alone. Everything here maximises."""
