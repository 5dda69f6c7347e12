"""The report of the records."""

import pandas as pd

from probegap.report import tables
from probegap.report.html import Page, Section
from probegap.report.paper.records_plot import plot_records
from probegap.report.words import listing, number, optimum


def records_page(
    command: str,
    unit: pd.DataFrame,
    unequal: pd.DataFrame,
    heuristics: pd.DataFrame,
    ruled: pd.DataFrame,
) -> Page:
    everything = pd.concat([table for table in (unit, unequal, heuristics, ruled) if len(table)])
    searched = everything[everything.family == ""]
    lead = []
    for title, rows in (
        ("With unit costs", unit),
        ("With other costs", unequal),
        ("Among heuristics", heuristics),
        ("With a price, constraints or tests", ruled),
    ):
        rows = rows[rows.family == ""]
        best = rows.sort_values("gap").groupby(["solver", "against"]).tail(1)
        parts = [
            f"{number(r.gap)} for {r.solver} against {optimum(r.against)} "
            f"({f'{r.problem} {r.variant}'.strip()}, n = {r.n:,})"
            for r in tables.records(best)
        ]
        lead += [f"{title}, the largest gap found is {listing(parts)}."] if parts else []
    if len(unbounded := everything[everything.family != ""]):
        at_unit_costs = unbounded.file.isin(unit.file)
        for title, rows in (
            ("unit", unbounded[at_unit_costs]),
            ("other", unbounded[~at_unit_costs]),
        ):
            names = sorted({f"{r.problem} {r.variant}".strip() for r in tables.records(rows)})
            kinds = listing(sorted({name.removeprefix("adaptive_") for name in rows.against}))
            if names:
                gaps = f"the {kinds} gap of {listing(names)}"
                lead.append(f"With {title} costs, families show no bound on {gaps}.")
    drawn = pd.concat(
        [
            unit if len(unit) or len(heuristics) else unequal,
            unequal[unequal.family != ""],
            heuristics,
        ]
    ).drop_duplicates("file")
    drawn = drawn if len(drawn) else ruled
    columns = ["problem", "variant", "solver", "against", "n", "budget", "gap", "family", "file"]
    columns += ["gap_low", "gap_high", "uncertified"] * bool((everything.uncertified != "").any())
    titles = ("Unit costs", "Other costs", "Heuristics", "With a price, constraints or tests")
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
                "but for the family that says otherwise. A hollow marker is not certified.",
            )
        ],
        sections=[
            Section(title, table[columns], linked="file")
            for title, table in zip(titles, (unit, unequal, heuristics, ruled), strict=True)
            if len(table)
        ],
    )
