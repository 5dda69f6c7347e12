"""The report of the records."""

import pandas as pd

from probegap.report.html import Page, Section
from probegap.report.records_plot import plot_records
from probegap.report.words import listing, number


def records_page(
    command: str, unit: pd.DataFrame, unequal: pd.DataFrame, heuristics: pd.DataFrame
) -> Page:
    everything = pd.concat([table for table in (unit, unequal, heuristics) if len(table)])
    searched = everything[everything.family == ""]
    lead = []
    for title, rows in (
        ("With unit costs", unit),
        ("With unequal costs", unequal),
        ("Among heuristics", heuristics),
    ):
        rows = rows[rows.family == ""]
        best = rows.sort_values("gap").groupby(["solver", "against"]).tail(1)
        parts = [
            f"{number(r.gap)} for {r.solver} against {r.against} "
            f"({f'{r.problem} {r.variant}'.strip()}, n = {r.n:,})"
            for r in best.itertuples()
        ]
        lead += [f"{title}, the largest gap found is {listing(parts)}."] if parts else []
    if len(unbounded := everything[everything.family != ""]):
        names = {p + " with unequal costs" * (p == "k_median") for p in unbounded.problem}
        lead.append(f"Families show that the gap has no bound for {listing(sorted(names))}.")
    drawn = pd.concat(
        [
            unit if len(unit) or len(heuristics) else unequal,
            unequal[unequal.family != ""],
            heuristics,
        ]
    ).drop_duplicates("file")
    columns = ["problem", "variant", "solver", "against", "n", "budget", "gap", "family", "file"]
    titles = ("Unit costs", "Unequal costs", "Heuristics")
    return Page(
        "The worst instances found",
        f"{len(searched)} records from search and {len(unbounded)} from families; "
        f"{(everything.certificate != '').sum()} certified in rational or interval arithmetic",
        lead,
        command,
        figures=[
            (
                "records",
                lambda: plot_records(
                    drawn.astype(
                        {
                            "n": int,
                            "gap": float,
                            "variant": "str",
                            "family": "str",
                            "problem": "str",
                        }
                    )
                ),
                "A record is a lower bound on the worst gap. Unit costs, "
                "but for the family that says otherwise.",
            )
        ],
        sections=[
            Section(title, table[columns], linked="file")
            for title, table in zip(titles, (unit, unequal, heuristics), strict=True)
            if len(table)
        ],
    )
