"""Linear and integer programs on OR-Tools: minimise c·x with A x ≥ b and 0 ≤ x ≤ upper.

The solvers work to absolute tolerances, so beside a cost of 1e15 they cannot tell 1 from 10. The
cure is to measure costs against a known solution's value, and to cap those far above it. A cap only
lowers costs, so an optimum that pays no capped cost is an optimum of the program as stated.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.errors import Skipped
from probegap.model.rules import with_slack
from probegap.optimize import back_ends
from probegap.optimize.back_ends import TIGHT
from probegap.optimize.precision import CERTIFIED
from probegap.optimize.statement import NOISE, VIOLATION, Proof, Statement
from probegap.runtime import clock

FIRST_TRY = f"use_dual_simplex:true {TIGHT}"
# We check each answer ourselves, so GLOP need not withhold one that it doubts.
_PLAINLY = f"use_preprocessing:false change_status_to_imprecise:false {TIGHT}"
# Each has GLOP's options, and its cap as a multiple of the best solution's excess. A fractional
# optimum may take a sliver of a very dear column, and the later caps allow for that.
FURTHER_TRIES = (
    (f"use_dual_simplex:true use_scaling:false {_PLAINLY}", 1e2),
    (f"use_scaling:false {_PLAINLY}", 1e5),
    (f"use_dual_simplex:true {_PLAINLY}", 1e8),
    (_PLAINLY, 1e12),
)
# What a known solution costs in the units that each solver is shown.
LP_UNITS, MIP_UNITS = 1e3, 1e6
# SCIP is shown limits this much wider, so that its tolerance cannot lose a choice that just fits.
WIDER = 1e-8
MOST_OVERFULL = 10


@dataclass(frozen=True)
class Solved:
    x: Floats  # It meets every row.
    bound: float  # From the dual solution, so valid whatever the solver's tolerances were.
    duals: Floats  # One for each row, and none is negative.
    proven: bool  # Whether the bound shows x to be optimal.


@dataclass(frozen=True)
class _Limit:
    row: int
    columns: Ints
    amounts: Floats
    most: float


class Program:
    def __init__(self, costs: Floats) -> None:
        self.costs = np.asarray(costs, dtype=float)
        self.upper = np.ones(len(self.costs))
        self._parts: list[tuple[Ints, Ints, Floats]] = []
        self._floors: list[Floats] = []
        self._limits: list[_Limit] = []
        self._rows = 0

    def require(self, columns: Any, weights: Any, floor: Any) -> Ints:
        """Add Σ weights × x[columns] ≥ floor for each row of `columns`, and number the new rows."""
        columns = np.atleast_2d(columns)
        added = self._rows + np.arange(len(columns))
        rows = np.repeat(added, columns.shape[1])
        weights = np.broadcast_to(np.asarray(weights, dtype=float), columns.shape)
        self._parts.append((rows, columns.ravel(), weights.ravel()))
        self._floors.append(np.broadcast_to(np.asarray(floor, dtype=float), len(columns)))
        self._rows += len(columns)
        return added

    def limit(self, columns: Ints, amounts: Floats, most: float) -> None:
        """Add Σ amounts × x[columns] ≤ most, scaled so that tolerances are relative to it."""
        if most == 0:
            self.upper[columns[amounts > 0]] = 0.0
        elif most < amounts.sum():
            row = self.require(columns, -amounts / most, -1.0)[0]
            self._limits.append(_Limit(int(row), columns, amounts, most))

    def _statement(self) -> Statement:
        if not self._parts:
            self.require([0], 0.0, 0.0)
        rows, columns, weights = map(np.concatenate, zip(*self._parts, strict=True))
        order = rows.argsort(kind="stable")
        starts = np.searchsorted(rows[order], np.arange(self._rows + 1))
        parts = weights[order], columns[order].astype(np.int32), starts.astype(np.int32)
        matrix = clock.imported("scipy.sparse").csr_matrix(parts, (self._rows, len(self.costs)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        reach, is_limit = self.upper.copy(), np.zeros(self._rows, bool)
        for limit in self._limits:
            is_limit[limit.row], room = True, with_slack(limit.most)
            over = limit.amounts > room
            np.minimum.at(reach, limit.columns[over], room / limit.amounts[over])
        floors = np.concatenate(self._floors)
        return Statement(self.costs, matrix, floors, self.upper, reach, is_limit)

    def solve(self) -> Solved:
        """Try caps and scalings until a dual solution proves a primal one optimal."""
        stated = self._statement()
        search, sizes = _Search(stated), np.abs(self.costs[self.costs != 0])
        typical = float(np.median(sizes)) if len(sizes) else 1.0
        search.attempt(replace(stated, costs=self.costs / typical), typical, FIRST_TRY)
        for options, cap in FURTHER_TRIES:
            level = math.inf
            while not search.is_proven() and search.excess() < level / 2:
                level = search.excess() or 1.0
                costs = np.clip(self.costs, -cap * level, cap * level) / level * LP_UNITS
                shown = _without_slivers(replace(stated, costs=costs), stated.reach > NOISE)
                search.attempt(shown, level / LP_UNITS, options)
        return search.result()

    def solve_whole(self, whole: Ints, known_cost: float | None = None) -> Floats:
        """The optimum with these columns at 0 or 1. Raises Skipped if it cannot be proven.

        `known_cost` is what some solution costs. It saves the rounds that would find the scale.
        """
        stated = self._statement()
        usable = stated.reach > NOISE
        usable[whole] = stated.reach[whole] >= 1
        costs = np.where(usable, self.costs, 0.0)
        earnings = -np.minimum(costs, 0.0)
        level = max(abs(known_cost or 0.0) or costs.max(), earnings.max()) or 1.0
        while True:
            capped = np.minimum(costs, 2 * (level + earnings.sum()))
            x = self._fitting_optimum(capped / level * MIP_UNITS, usable, whole)
            found = max(abs(float(costs @ x)), earnings.max())
            if (costs - capped) @ x > CERTIFIED * found:
                raise Skipped("the integer program's costs lie too far apart to prove an optimum")
            if known_cost is not None and costs @ x > known_cost + CERTIFIED * level:
                raise Skipped("the integer program's optimum is worse than a known solution")
            if found == 0 or found >= level / 10:
                return x
            level = found

    def _fitting_optimum(self, costs: Floats, usable: Mask, whole: Ints) -> Floats:
        """Solve again for as long as the choice passes a limit, each time ruling that one out."""
        for _ in range(MOST_OVERFULL):
            stated = self._statement()
            wider = replace(stated, costs=costs, floors=stated.floors - WIDER * stated.is_limit)
            x = back_ends.with_scip(_without_slivers(wider, usable), whole)
            if x is None:
                break
            x = np.where(x > VIOLATION / 10, np.minimum(x, self.upper), 0.0)
            x[whole] = np.rint(x[whole])
            if not [limit for limit in self._limits if self._rules_out(limit, x, whole)]:
                if wider.is_met_by(x):
                    return x
                break
        raise Skipped("the integer program was not solved to optimality")

    def _rules_out(self, limit: _Limit, x: Floats, whole: Ints) -> bool:
        """If the whole columns of x pass the limit, add a row that forbids them and their like."""
        is_whole, room = np.isin(limit.columns, whole), with_slack(limit.most)
        columns, amounts = limit.columns[is_whole], limit.amounts[is_whole]
        order = np.argsort(amounts, kind="stable")
        chosen = order[x[columns[order]] == 1]
        if math.fsum(amounts[chosen]) <= room:
            return False
        while math.fsum(amounts[chosen[1:]]) > room:
            chosen = chosen[1:]
        # Take in other columns, largest first, while even the smallest so many are too much.
        group = chosen
        for other in order[~np.isin(order, chosen)][::-1]:
            if math.fsum(np.sort(amounts[np.append(group, other)])[: len(chosen)]) <= room:
                break
            group = np.append(group, other)
        self.require(columns[group], -1.0, 1.0 - len(chosen))
        return True


def _without_slivers(program: Statement, usable: Mask) -> Statement:
    """Keep only these columns, and drop the costs and the amounts that are too small to matter."""
    matrix = program.matrix.copy()
    in_limit = np.repeat(program.is_limit, np.diff(matrix.indptr))
    matrix.data[~usable[matrix.indices] | in_limit & (np.abs(matrix.data) < NOISE)] = 0.0
    matrix.eliminate_zeros()
    costs = np.where(np.abs(program.costs) > NOISE, program.costs, 0.0)
    return replace(program, costs=costs, matrix=matrix, upper=program.upper * usable)


class _Search:
    """The best solution and the best proof that GLOP has given for one linear program."""

    def __init__(self, stated: Statement) -> None:
        self.stated = stated
        self.x: Floats | None = None
        self.proof: Proof | None = None

    def attempt(self, shown: Statement, unit: float, options: str) -> None:
        if (answer := back_ends.with_glop(shown, options)) is None:
            return
        x, proof = np.clip(answer[0], 0.0, self.stated.upper), self.stated.proof(answer[1] * unit)
        better = self.x is None or self.stated.excess(x) < self.excess() * (1 - CERTIFIED / 10)
        if better and self.stated.is_met_by(x):
            self.x = x
        if self.proof is None or proof.excess > self.proof.excess:
            self.proof = proof

    def excess(self) -> float:
        """At least the optimum's."""
        stated = self.stated
        return float(np.abs(stated.costs).sum()) if self.x is None else stated.excess(self.x)

    def is_proven(self) -> bool:
        if self.x is None or self.proof is None:
            return False
        return self.stated.is_optimal(self.x, self.proof)

    def result(self) -> Solved:
        if self.x is None or self.proof is None:
            raise Skipped("OR-Tools gave no solution that meets the linear program")
        return Solved(self.x, self.proof.bound, self.proof.duals, self.is_proven())
