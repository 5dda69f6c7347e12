"""Seeded numbers that lie far apart or very close, and a simplex in rationals to judge them by."""

from fractions import Fraction

import numpy as np

SHAPES = (
    "forbidden",
    "mostly forbidden",
    "tiny",
    "some tiny",
    "offset",
    "near ties",
    "every scale",
)


def wide(rng, shape, size):
    plain, far = rng.uniform(1, 10, size), rng.choice([1e7, 1e10, 1e13, 1e15, 1e18, 1e30, 1e90])
    draws = rng.random(size)
    return {
        "forbidden": np.where(draws < 0.2, far, plain),
        "mostly forbidden": np.where(draws < 0.6, far, plain),
        "tiny": plain / far,
        "some tiny": np.where(draws < 0.6, plain / far, plain),
        "offset": plain + min(far, 1e13) / 100,
        "near ties": rng.integers(1, 4, size) * (1 + plain * 10.0 ** rng.integers(-10, -6)),
        "every scale": 10.0 ** rng.uniform(-20, 20, size),
    }[shape]


def wide_distances(rng, shape, count):
    upper = np.triu(wide(rng, shape, (count, count)), 1)
    return upper + upper.T


def certain(value, **keys):
    return {"values": [value], "probs": [1], **keys}


def least_cost(costs, rows, floors):
    """min c·x with A x ≥ b and x ≥ 0, for c ≥ 0, by the simplex method on the dual program."""
    table = [[*map(Fraction, own), Fraction(c)] for *own, c in zip(*rows, costs, strict=True)]
    table.append([*(-Fraction(floor) for floor in floors), Fraction(0)])
    free, basic = list(range(len(rows))), list(range(len(rows), len(rows) + len(costs)))
    while improving := [at for at in range(len(free)) if table[-1][at] < 0]:
        enter = min(improving, key=free.__getitem__)
        limiting = [at for at in range(len(basic)) if table[at][enter] > 0]
        leave = min(limiting, key=lambda at: (table[at][-1] / table[at][enter], basic[at]))
        pivot, table[leave][enter] = table[leave][enter], Fraction(1)
        table[leave] = [entry / pivot for entry in table[leave]]
        for at, line in enumerate(table):
            if at != leave and (factor := line[enter]):
                line[enter] = 0
                table[at] = [
                    a - factor * b if b else a for a, b in zip(line, table[leave], strict=True)
                ]
        basic[leave], free[enter] = free[enter], basic[leave]
    return float(table[-1][-1])
