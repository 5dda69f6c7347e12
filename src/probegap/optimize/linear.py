"""Linear and integer programs on OR-Tools: minimise c·x with A x ≥ b and 0 ≤ x ≤ upper."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from probegap.engine import clock
from probegap.model.arrays import Floats, Ints
from probegap.model.errors import Skipped

CERTIFIED = 1e-9
MIP_NODES = 20_000
TIGHT = "primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11"


@dataclass(frozen=True)
class Solved:
    x: Floats
    bound: float  # From the dual solution, so valid whatever the solver's tolerances were.
    duals: Floats  # One for each row, and none is negative.


class Program:
    def __init__(self, costs: Floats) -> None:
        self.costs = np.asarray(costs, dtype=float)
        self.upper = np.ones(len(self.costs))
        self._parts: list[tuple[Ints, Ints, Floats]] = []
        self._floors: list[Floats] = []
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
            self.require(columns, -amounts / most, -1.0)

    def _matrix(self) -> tuple[Any, Floats]:
        with clock.paused():
            from scipy.sparse import csr_matrix

        if not self._parts:
            self.require([0], 0.0, 0.0)
        rows, columns, weights = map(np.concatenate, zip(*self._parts, strict=True))
        matrix = csr_matrix((weights, (rows, columns)), shape=(self._rows, len(self.costs)))
        matrix.eliminate_zeros()
        return matrix, np.concatenate(self._floors)

    def _run(self, backend: str, options: str, scale: float, whole: Ints | None = None) -> Any:
        with clock.paused():
            from ortools.linear_solver.python import model_builder_helper as ortools

        matrix, floors = self._matrix()
        model = ortools.ModelBuilderHelper()
        model.fill_model_from_sparse_data(
            np.zeros(len(self.costs)), self.upper, self.costs / scale,
            floors, np.full(len(floors), np.inf), matrix,
        )  # fmt: skip
        for column in [] if whole is None else whole.tolist():
            model.set_var_integrality(column, True)
        solver = ortools.ModelSolverHelper(backend)
        solver.set_solver_specific_parameters(options)
        watch = clock.current()
        watch.check()
        if watch.limit < math.inf:
            solver.set_time_limit_in_seconds(max(watch.remaining(), 0.0) + 0.1)
        solver.solve(model)
        watch.check()
        return solver if solver.status() == ortools.SolveStatus.OPTIMAL else None

    def _scales(self) -> tuple[float, float]:
        sizes = np.abs(self.costs[self.costs != 0])
        return (float(np.median(sizes)), float(sizes.max())) if len(sizes) else (1.0, 1.0)

    def _with_bound(self, values: Any, duals: Any) -> Solved:
        """A back end's answer, with the bound that its dual values prove."""
        (matrix, floors), duals = self._matrix(), np.maximum(duals, 0.0)
        reduced = self.costs - matrix.T @ duals
        bound = float(floors @ duals + np.minimum(reduced, 0.0) @ self.upper)
        bound = max(bound, float(np.minimum(self.costs, 0.0).sum()))
        return Solved(np.clip(values, 0.0, self.upper), bound, duals)

    def _is_proven(self, solved: Solved) -> bool:
        allowed = CERTIFIED * abs(solved.bound) + 1e-13 * self._scales()[0]
        return bool(self.costs @ solved.x - solved.bound <= allowed)

    def solve(self) -> Solved:
        """Try scalings and back ends until the dual solution proves the primal one optimal."""
        typical, largest = self._scales()
        attempts = [
            ("glop", f"use_dual_simplex:true {TIGHT}", typical),
            ("glop", f"use_preprocessing:false {TIGHT}", largest),
            ("glop", "", typical * 1e-4),
            ("scip", "", typical),
        ]
        best: Solved | None = None
        for backend, options, scale in attempts:
            if backend != "glop" and best:
                break
            if solver := self._run(backend, options, scale):
                duals = solver.dual_values() * scale if backend == "glop" else np.zeros(self._rows)
                solved = self._with_bound(solver.variable_values(), duals)
                if self._is_proven(solved):
                    return solved
                if best is None or solved.bound > best.bound:
                    best = solved
        if best is None:
            raise ArithmeticError("no OR-Tools back end could solve the linear program")
        return best

    def solve_whole(self, whole: Ints) -> Floats:
        """The optimum with these columns at 0 or 1. Raises Skipped if it cannot be proven."""
        options = f"limits/gap = 0\nlimits/totalnodes = {MIP_NODES}\nnumerics/feastol = 1e-9"
        options += "\nmisc/catchctrlc = FALSE"  # An interrupted solve would pass for a hard one.
        solver = self._run("scip", options, self._scales()[0] * 1e-3, whole)
        if solver is None:
            raise Skipped("the integer program was not solved to optimality")
        x = np.array(solver.variable_values())
        x[whole] = np.rint(x[whole])
        return x
