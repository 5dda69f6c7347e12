"""Which figures the report of a run or sweep holds."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from probegap.planning.findings import AboutRun, Findings
from probegap.report import tables
from probegap.report.html import Drawing
from probegap.report.plan.plan_plot import plot_candidates
from probegap.report.run import comparisons, gap_plots, gap_steps, summary, value_plots
from probegap.report.run.adapting_plot import plot_adapting
from probegap.report.run.frontier_plot import plot_frontier
from probegap.report.run.map_plot import plot_map
from probegap.report.run.run_page import with_sources
from probegap.report.run.steps_plot import plot_steps

_HOLLOW = "Hollow markers had more than the budget, or 2K medians."
_FAIR = "A hollow marker had more than the optimum, as its label says; see the frontier too."


def _needs_frontier(table: pd.DataFrame) -> bool:
    """Whether a policy overspends, or the optimum has a band to show."""
    policies = table[(table.status == "ok") & (table.solver != "full_information")]
    if policies.empty or not tables.has_budget(table):
        return False
    return bool(tables.advantaged(tables.usable(policies))) or "adaptive_priced" in set(
        policies.solver.unique()
    )


def _run_drawings(
    table: pd.DataFrame, insights: Findings, against: str | None, adapting: pd.DataFrame
) -> Iterator[Drawing]:
    single, frontier = summary.is_single(table), _needs_frontier(table)
    fair = f" {_FAIR}" * frontier
    if plan := insights.get("plan"):
        yield (
            "candidates",
            partial(plot_candidates, plan, table.sense.iloc[0], tables.unit_of(table)),
            "What each way of planning promises, and what it delivers, with 95% intervals. The "
            "other figures are the independent model's.",
        )
    yield (
        "adapting",
        partial(plot_adapting, adapting),
        "What adapting gains as n grows, under a soft and a hard budget. Means are geometric.",
    )
    if len(gap_steps.swept_numbers(table)) == 2:
        steps = gap_steps.steps(table)
        yield (
            "steps",
            partial(plot_steps, steps),
            "The two steps of the adaptivity gap, as geometric means over the instances.",
        )
        yield (
            "step_shares",
            partial(plot_steps, steps, as_shares=True),
            "The same steps, as mean shares of the soft optimum's gain over no probes.",
        )
    if mapped := insights.get("map"):
        yield (
            "map",
            partial(plot_map, mapped),
            "Where each item may be, which are probed, and the solution if "
            "they turn up at their likeliest places.",
        )
    swept = [name for name in gap_steps.swept_numbers(table) if table[name].nunique() > 1]
    for name in sorted(swept, key=lambda name: name not in ("budget", "n"))[:4]:
        yield (
            f"gap_vs_{name}",
            partial(gap_plots.plot_gap, table, name, against),
            f"The gap against {name}.{fair}",
        )
    if frontier:
        yield (
            "frontier",
            partial(plot_frontier, table),
            "Each policy at what it really spends, with a mark for each budget. "
            "The optimum stands at its budget.",
        )
    lines = (
        "Lines are 95% intervals, or proven brackets."
        if single
        else "Means over all cases, with 95% intervals."
    )
    yield (
        "ladder",
        partial(value_plots.plot_ladder, table),
        f"From probing nothing to probing everything. {lines} {_HOLLOW}",
    )
    yield (
        "gap_spread",
        partial(gap_plots.plot_spread, table, against),
        f"The gap of each {'solver' if single else 'case'}.{fair}",
    )
    rungs = with_sources(table, insights.get("sources") or {}) if single else table
    if rungs.solver.str.contains("rounds").any():
        yield (
            "rounds",
            partial(value_plots.plot_rounds, rungs),
            "What each further round of probing buys, within the same budget.",
        )


def run_figures(table: pd.DataFrame, about: AboutRun) -> list[Drawing]:
    if table.empty:
        return []
    adapting = pd.DataFrame() if summary.is_single(table) else comparisons.adapting(table)
    insights = about.get("insights") or {}
    return list(_run_drawings(table, insights, about.get("against"), adapting))
