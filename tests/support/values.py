"""Short ways to compare values."""

import pytest

import probegap


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-11)


def values(instance, budget, solvers, **options):
    table = probegap.measure(instance, budget, solvers, **options)
    assert list(table.status) == ["ok"] * len(solvers), list(table.detail)
    return dict(zip(table.solver, table.value, strict=True))
