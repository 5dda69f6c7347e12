"""Measure adaptivity gaps: what to probe, and whether adapting is worth it.

The names in `__all__` are the public interface. Each is imported on first use, so that the command
line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from probegap.generators import generate, register_generator
    from probegap.io.instances import from_dict, load, save
    from probegap.io.results import read_results
    from probegap.io.samples import from_samples
    from probegap.measuring.comparing import compare
    from probegap.measuring.measure import measure
    from probegap.measuring.policy import Policy, policy
    from probegap.model.errors import InputError
    from probegap.model.instance import Instance
    from probegap.model.keys import Key
    from probegap.planning.holdout import holdout
    from probegap.planning.plan import Plan, load_plan, plan
    from probegap.problems.core.linear import LinearProblem
    from probegap.problems.core.problem import Problem
    from probegap.problems.core.registry import register_problem
    from probegap.report.latex import to_latex
    from probegap.report.paper.paper_plots import plot_claims
    from probegap.report.paper.records_plot import plot_records
    from probegap.report.run.frontier_plot import plot_frontier
    from probegap.report.run.gap_plots import plot_gap, plot_spread
    from probegap.report.run.value_plots import plot_ladder, plot_rounds
    from probegap.report.suite.leaderboard_plot import plot_leaderboard
    from probegap.solvers.case import Case
    from probegap.solvers.registry import register_solver
    from probegap.solvers.result import Result
    from probegap.suite.ranking import leaderboard

__version__ = "0.1.0"

__all__ = [
    "Case", "InputError", "Instance", "Key", "LinearProblem", "Plan", "Policy", "Problem", "Result",
    "compare", "from_dict", "from_samples", "generate", "holdout", "leaderboard", "load",
    "load_plan", "measure", "plan", "plot_claims", "plot_frontier", "plot_gap", "plot_ladder",
    "plot_leaderboard", "plot_records", "plot_rounds", "plot_spread", "policy", "read_results",
    "register_generator", "register_problem", "register_solver", "save", "to_latex",
]  # fmt: skip

_HOMES = {
    "generators": ("generate", "register_generator"),
    "io.instances": ("from_dict", "load", "save"),
    "io.results": ("read_results",),
    "io.samples": ("from_samples",),
    "model.errors": ("InputError",),
    "model.instance": ("Instance",),
    "model.keys": ("Key",),
    "problems.core.linear": ("LinearProblem",),
    "problems.core.problem": ("Problem",),
    "problems.core.registry": ("register_problem",),
    "report.run.frontier_plot": ("plot_frontier",),
    "report.run.gap_plots": ("plot_gap", "plot_spread"),
    "report.run.value_plots": ("plot_ladder", "plot_rounds"),
    "report.latex": ("to_latex",),
    "report.paper.paper_plots": ("plot_claims",),
    "report.paper.records_plot": ("plot_records",),
    "solvers.registry": ("register_solver",),
    "solvers.result": ("Result",),
    "solvers.case": ("Case",),
    "planning.holdout": ("holdout",),
    "planning.plan": ("Plan", "load_plan", "plan"),
    "measuring.comparing": ("compare",),
    "suite.ranking": ("leaderboard",),
    "report.suite.leaderboard_plot": ("plot_leaderboard",),
    "measuring.measure": ("measure",),
    "measuring.policy": ("Policy", "policy"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"probegap.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'probegap' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
