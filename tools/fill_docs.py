"""Write figures from the tables in `results` into the docs. `make paper` runs this.

A block starts with <!-- From results/TABLE: NAME --> and ends with <!-- End -->. A test asks that
every block is up to date.
"""

import math
import re
import textwrap
from pathlib import Path

import pandas as pd

from probegap import read_results
from probegap.report.paper import ledger_words
from probegap.report.run import comparisons
from probegap.report.run.comparison_words import glance
from probegap.report.suite.leaderboard_page import side_by_side
from probegap.report.words import number

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- From results/(\S+): (\w+) -->\n).*?(<!-- End -->)", re.S)


def table(head: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [head, ["---"] * len(head), *rows])


def verdicts(claims: pd.DataFrame) -> str:
    parts = (ledger_words.verdicts, ledger_words.factor_range, ledger_words.rounding_note)
    return textwrap.fill(" ".join(line for part in parts for line in part(claims)), 100) + "\n"


def worst_cases(records: pd.DataFrame) -> str:
    """Searched records only. The families have no worst case."""
    searched, rows = records[records.family.isna()], []
    for kind in ("hard", "soft"):
        own = searched[searched.against == f"adaptive_{kind}"]
        worst = own.loc[own.gap.idxmax()]
        variant = f", `{worst.variant}`" if isinstance(worst.variant, str) else ""
        link = f"[{worst.gap:.4f}](results/{worst.file})"
        rows.append([kind.capitalize(), link, f"`{worst.problem}`{variant}", f"{worst.n:,}"])
    return table(["Budget", "Largest gap found", "Problem", "Items"], rows)


def study(results: pd.DataFrame) -> str:
    lines = glance(results, comparisons.adapting(results)).drop(columns=["n", "its spend"])
    rows = [[f"`{problem}`", *cells] for problem, *cells in lines.itertuples(index=False)]
    return table([name.capitalize() for name in lines.columns], rows)


def controls(claims: pd.DataFrame) -> str:
    rows = [
        [row.claim, number(row.bound, 4), number(row.worst, 4), row.control,
         f"[{number(row.control_worst, 4)}](../results/{row.control_witness})"]
        for row in claims.itertuples()
    ]  # fmt: skip
    return table(["Claim", "Bound", "Worst", "Control", "Its ratio"], rows)


def factors(claims: pd.DataFrame) -> str:
    rows = [
        [
            f"{row.problem} ({row.claim})",
            f"{row.policy}, at {row.spends}",
            "a constant" if math.isnan(row.proven) else number(row.proven, 4),
            f"[{number(row.measured, 4)}](../results/{row.witness}) at budget {row.budget:g}",
            number(row.printed, 4),
        ]
        for row in ledger_words.factors(claims).itertuples()
    ]
    return table(["Theorem", "Policy", "Proven", "Worst measured", "As printed"], rows)


def leaderboard(board: pd.DataFrame) -> str:
    shown = board[~board.solver.isin(["adaptive_hard", "lp_within_budget"])]
    wide = side_by_side(shown, digits=2)
    head = ["Problem", *(f"`{name}`" for name in wide.columns)]
    return table(head, [[f"`{problem}`", *cells] for problem, *cells in wide.itertuples()])


def _read(name: str) -> pd.DataFrame:
    file = ROOT / "results" / name
    return pd.read_csv(file, dtype={"claim": str}) if file.is_file() else read_results(file)


def filled(text: str) -> str:
    writers = {
        own.__name__: own for own in (verdicts, controls, factors, worst_cases, study, leaderboard)
    }
    return BLOCK.sub(lambda block: block[1] + writers[block[3]](_read(block[2])) + block[4], text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(filled(page.read_text()))
