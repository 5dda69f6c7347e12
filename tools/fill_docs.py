"""Write the ledger's figures into the docs. `make paper` runs this, and a test asks that it has.

A block starts with <!-- From results/claims.csv: NAME --> and ends with <!-- End -->.
"""

import math
import re
import textwrap
from pathlib import Path

import pandas as pd

from probegap.report import ledger_words
from probegap.report.words import number

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- From results/claims.csv: (\w+) -->\n).*?(<!-- End -->)", re.S)


def table(head: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [head, ["---"] * len(head), *rows])


def verdicts(claims: pd.DataFrame) -> str:
    sentences = [*ledger_words.verdicts(claims), *ledger_words.factor_range(claims)]
    return textwrap.fill(" ".join([*sentences, ledger_words.STAND_IN]), 100) + "\n"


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


def filled(text: str) -> str:
    claims = pd.read_csv(ROOT / "results" / "claims.csv", dtype={"claim": str})
    writers = {writer.__name__: writer for writer in (verdicts, controls, factors)}
    return BLOCK.sub(lambda block: block[1] + writers[block[2]](claims) + block[3], text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(filled(page.read_text()))
