"""A program as it was stated, against which every answer of an outside solver is checked.

The program is to minimise c·x with A x ≥ b and 0 ≤ x ≤ upper. No x costs less than the one that
takes exactly the columns of negative cost, and we call the cost above that the *excess*. It is a
sum of terms that are not negative, so it keeps its digits however far apart the costs lie.

For any dual values y ≥ 0, every solution costs at least b·y + Σ min(0, c − Aᵀy) × upper. That holds
whatever found y, so a solver may be shown capped or scaled costs without any risk to the bound.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.rules import FIT_SLACK
from probegap.optimize.precision import CERTIFIED, ROUNDOFF, lowered

# A column this close to one of its ends is at that end.
NOISE = 1e-13
# A row may be missed by this share of its largest term.
VIOLATION = 1e-9


@dataclass(frozen=True)
class Proof:
    """What some dual values prove."""

    duals: Floats
    excess: float  # No solution has less. Rounding error is already taken off.
    bound: float  # On the cost. It also holds where a limit is passed by the slack for fitting.


@dataclass(frozen=True)
class Statement:
    costs: Floats
    matrix: Any  # A sparse one, by row.
    floors: Floats
    upper: Floats
    reach: Floats  # The most that a column can be, given the limits.
    is_limit: Mask  # By row.

    @cached_property
    def _sizes(self) -> Floats:
        return np.abs(self.matrix.data)

    @cached_property
    def _rows(self) -> Ints:
        """Of each weight."""
        return np.repeat(np.arange(len(self.floors)), np.diff(self.matrix.indptr))

    def _by_column(self, terms: Floats) -> Floats:
        return np.bincount(self.matrix.indices, terms, len(self.costs)).astype(float)

    @cached_property
    def least_cost(self) -> float:
        return float(np.minimum(self.costs, 0.0) @ self.upper)

    def lies_below(self, ceiling: float, unit: float = 1.0) -> bool:
        """Whether every weight does, and every cost in this unit."""
        return bool((np.abs(self.costs) < ceiling * unit).all() & (self._sizes < ceiling).all())

    def excess(self, x: Floats) -> float:
        moved = np.where(self.costs < 0, self.upper - x, x)
        return float(np.abs(self.costs) @ np.where(moved > NOISE, moved, 0.0))

    def is_met_by(self, x: Floats) -> bool:
        missing = self.floors - self.matrix @ x
        if (missing <= VIOLATION * np.abs(self.floors)).all():
            return True
        largest, terms = np.abs(self.floors), self._sizes * self.reach[self.matrix.indices]
        np.maximum.at(largest, self._rows, terms)
        return bool((missing <= VIOLATION * largest).all())

    def proof(self, duals: Floats) -> Proof:
        duals = np.maximum(duals, 0.0)
        paid, earned = np.maximum(self.costs, 0.0), np.maximum(-self.costs, 0.0)
        own = duals[self._rows]
        charged, additions = (
            self._by_column(self.matrix.data * own),
            self._by_column((own > 0).astype(float)),
        )
        errors = ROUNDOFF * (additions + 2) * self._by_column(self._sizes * own)
        terms = np.minimum(paid - charged, earned)
        parts = np.concatenate(
            [self.floors * duals, terms * self.reach, earned * (self.upper - self.reach)]
        )
        doubt = float((terms - np.minimum(paid - charged - errors, earned)) @ self.reach)
        doubt += ROUNDOFF * float(np.log2(len(parts)) * np.abs(parts).sum())
        excess, slack = float(parts.sum()), FIT_SLACK * float(duals[self.is_limit].sum())
        bound = self.least_cost + max(0.0, lowered(excess, doubt + slack))
        return Proof(duals, max(0.0, excess - doubt), bound)

    def is_optimal(self, x: Floats, proof: Proof) -> bool:
        """For an x that meets the rows."""
        return self.excess(x) * (1 - CERTIFIED) <= proof.excess
