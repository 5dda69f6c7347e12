"""Write figures from the tables in `results` into the docs. `make paper` runs this.

A block starts with <!-- From results/TABLE: NAME --> and ends with <!-- End -->. A test asks that
every block is up to date.
"""

import math
import re
import textwrap
from pathlib import Path
from typing import Any

import pandas as pd

from probegap import read_results
from probegap.report.paper import ledger_words
from probegap.report.run import comparisons, gap_steps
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
    """The two steps at each problem's largest size, and the paper's rounding there."""
    steps = gap_steps.steps(results, ["n"]).groupby("problem", sort=False).tail(1)
    others = glance(results, comparisons.adapting(results)).set_index("problem")
    rows = [
        [f"`{row.problem}`", *(_span(row, step) for step in gap_steps.STEPS),
         others["soft gain found"][row.problem], others["rounding's loss"][row.problem]]
        for row in steps.itertuples()
    ]  # fmt: skip
    return table(["Problem", "Choosing", "Moving", "Soft gain found", "The rounding's loss"], rows)


def _span(row: Any, name: str) -> str:
    low, high = (format(getattr(row, f"{name}_{end}"), ".3f") for end in ("low", "high"))
    return low if low == high else f"{low} to {high}"


def study_map(results: pd.DataFrame) -> str:
    """The steps at half of the probes, for the heaviest tail."""
    half = results[results.budget_share == 0.5]
    steps, pooled = (
        gap_steps.steps(half, ["tail"]),
        gap_steps.steps(results[results.budget >= 4], []),
    )
    rows = []
    for problem, own in steps.groupby("problem", sort=False):
        heavy, rounds = own.iloc[0], pooled[pooled.problem == problem].iloc[0]
        cells = [
            f"{heavy[step]:.3f} ({_span(heavy, step)}); {heavy[f'{step}_share']:.0%}"
            for step in gap_steps.STEPS
        ]
        cells += [
            "" if math.isnan(rounds[name]) else f"{rounds[name]:.0%}" for name in gap_steps.ROUNDS
        ]
        rows.append([f"`{problem}`", *cells])
    return table(["Problem", "Choosing", "Moving", "Two rounds", "Three rounds"], rows)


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


def known(ledger: pd.DataFrame) -> str:
    rows = [
        [f"[{row.example}](../{row.file})", f"`{row.solver}`"]
        + [number(value, 6) for value in (row.known, row.ours, row.best_set)]
        for row in ledger.itertuples()
    ]
    return table(["Example", "Solver", "Known", "Ours", "The best set"], rows)


def sources(ledger: pd.DataFrame) -> str:
    firsts = ledger.drop_duplicates("source")
    return table(
        ["Example", "Source"], [[r.example.split(",")[0], r.source] for r in firsts.itertuples()]
    )


def under_rules(records: pd.DataFrame) -> str:
    rows = [
        [_rule_of(row.file, row.price), "`probed`" if "probed" in row.variant else "`any`",
         row.against.removeprefix("adaptive_").capitalize() if row.budget < math.inf else "None",
         f"[{row.gap:.4f}](../results/{row.file})", str(row.n)]
        for row in records.itertuples()
    ]  # fmt: skip
    return table(["Rule", "Selection", "Budget", "Largest gap found", "Items"], sorted(rows))


def _rule_of(file: str, price: float) -> str:
    text = (ROOT / "results" / file).read_text()
    keys = [f"`{key}`" for key in ("limits", "after", "tests") if f"{key}:" in text]
    return ", ".join(["`price`"] * (price > 0) + keys)


WRITERS = (
    verdicts, controls, factors, worst_cases, study, study_map, leaderboard, known, sources,
    under_rules,
)  # fmt: skip


def _read(name: str) -> pd.DataFrame:
    file = ROOT / "results" / name
    return pd.read_csv(file, dtype={"claim": str}) if file.is_file() else read_results(file)


def filled(text: str) -> str:
    writers = {own.__name__: own for own in WRITERS}
    return BLOCK.sub(lambda block: block[1] + writers[block[3]](_read(block[2])) + block[4], text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(filled(page.read_text()))
