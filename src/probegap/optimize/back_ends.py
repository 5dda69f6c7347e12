"""Handing a program to GLOP or SCIP. Nothing that comes back has been checked yet."""

import math
from typing import Any

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.optimize.statement import Statement
from probegap.runtime import clock

MIP_NODES = 20_000
TIGHT = "primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11"
# Both solvers take numbers from about here on to be infinite.
HUGE = 1e20


def _run(shown: Statement, backend: str, options: str, whole: Ints | None = None) -> Any:
    ortools = clock.imported("ortools.linear_solver.python.model_builder_helper")
    if not shown.lies_below(HUGE):
        return None
    model = ortools.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        np.zeros(len(shown.costs)), shown.upper, shown.costs,
        shown.floors, np.full(len(shown.floors), np.inf), shown.matrix,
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


def pivot_limit(shown: Statement) -> str:
    """GLOP can cycle on numbers that lie far apart."""
    return f"max_number_of_iterations:{1_000 + 20 * sum(shown.matrix.shape)}"


def with_glop(shown: Statement, options: str) -> tuple[Floats, Floats] | None:
    """The values of the columns, and the dual values of the rows."""
    solver = _run(shown, "glop", f"{options} {pivot_limit(shown)}")
    return None if solver is None else (solver.variable_values(), solver.dual_values())


def with_scip(shown: Statement, whole: Ints) -> Floats | None:
    options = f"limits/gap = 0\nlimits/totalnodes = {MIP_NODES}\nnumerics/feastol = 1e-9"
    options += "\nmisc/catchctrlc = FALSE"  # An interrupted solve would pass for a hard one.
    solver = _run(shown, "scip", options, whole)
    return None if solver is None else np.array(solver.variable_values())
