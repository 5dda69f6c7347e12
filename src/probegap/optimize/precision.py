"""How close a value must be to count as exact, and what a bound gives away to rounding."""

import numpy as np

# A value is exact once it is proven to lie within this share of the optimum.
CERTIFIED = 1e-9
# One floating-point operation errs by less than this share of its result.
ROUNDOFF = float(np.finfo(float).eps)
NEGLIGIBLE = 1e-10


def lowered(bound: float, doubt: float) -> float:
    """A lower bound that may be too high by `doubt`. Doubt in its last digits leaves it round."""
    return bound if doubt <= NEGLIGIBLE * abs(bound) else bound - doubt
