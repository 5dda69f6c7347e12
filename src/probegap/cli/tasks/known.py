"""task=known: reproduce the known results of neighbouring fields."""

import pandas as pd

from probegap.cli.config.request import Request
from probegap.cli.config.shipped import shipped
from probegap.cli.publish import write_page
from probegap.io.results import to_csv
from probegap.model.errors import unknown
from probegap.model.keys import label, list_of
from probegap.paper.known import EXAMPLES, ledger_rows
from probegap.report.html import Page, Section
from probegap.report.words import number
from probegap.runner.folder import holding
from probegap.runtime.progress import progress_bar

TABLE, PAGE = "known.csv", "known.html"
NOTE = (
    "known is the value that the example is known for, ours is that solver's exact value, and "
    "best_set that of the best fixed set of probes. All are net of the price."
)


def run(request: Request) -> int:
    request.accept_only("claim")
    examples, wanted = {example.name: example for example in EXAMPLES}, request.single("claim")
    names = list_of(label)([wanted] if isinstance(wanted, str) else wanted or [*examples], "claim")
    for name in (name for name in names if name not in examples):
        raise unknown("known result", name, examples)
    with holding(request.out) as folder, progress_bar(len(names), 0, "example", "known") as bar:
        folder.check_free([TABLE, PAGE])
        rows = list[dict[str, object]]()
        for name in names:
            rows += ledger_rows(examples[name], shipped("known"))
            folder.write(f"known/{name}.yaml", (shipped("known") / f"{name}.yaml").read_bytes())
            bar.update()
        ledger = pd.DataFrame(rows).assign(file=lambda own: "known/" + own.file)
        matching = int((ledger.verdict == "matches").sum())
        lead = f"{matching} of {len(ledger)} known values match."
        folder.write(TABLE, to_csv(ledger))
        sections = [Section("The examples", ledger, NOTE, linked="file")]
        write_page(
            folder, PAGE, Page("Known results", "", [lead], request.command, sections=sections)
        )
    shown = ledger[["example", "solver", "known", "ours", "best_set", "verdict"]]
    print(shown.to_string(index=False, float_format=lambda value: number(value, 6)))
    print(f"\n{lead} See {folder.path / PAGE}")
    return int(matching < len(ledger))
