"""Measuring: tables of solvers, usable policies, the claims, and the worst-case search."""
