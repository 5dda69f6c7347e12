"""task=records: certify the stored records again, add the unbounded families, and draw them."""

import io
import sys
from typing import Any

import pandas as pd

from probegap.cli.config.request import Request
from probegap.cli.publish import write_page
from probegap.io.instances import load, to_yaml
from probegap.io.results import to_csv
from probegap.model.errors import InputError, located
from probegap.paper.records.certified import (
    COLUMNS,
    LATER_COLUMNS,
    TABLES,
    Record,
    certified,
    families,
    table_of,
)
from probegap.paper.records.genome import Goal
from probegap.runner.folder import Folder, holding
from probegap.runtime.progress import progress_bar

PAGES = ("records.html", "figures/records.png", "figures/records.pdf")


def read_table(folder: Folder, name: str) -> list[dict[str, Any]]:
    file = folder.path / name
    if not file.is_file():
        return []
    with located(file):
        try:
            text = dict.fromkeys(("variant", "family", "certificate", *LATER_COLUMNS), str)
            table = pd.read_csv(
                io.BytesIO(file.read_bytes()),
                dtype=text,
                keep_default_na=False,
                converters={"gap": float},  # Python's own reading keeps the last digit.
            )
            table = table.assign(**{name: "" for name in LATER_COLUMNS if name not in table})
            return [
                dict(zip(COLUMNS, row, strict=True))
                for row in table[list(COLUMNS)].itertuples(False)
            ]
        except (ValueError, KeyError):
            raise InputError("not a table of records") from None


def keep_if_better(folder: Folder, record: Record) -> dict[str, Any]:
    """The row that stands afterwards."""
    name, new = table_of(record.goal), record.row()
    rows = {row["file"]: row for row in read_table(folder, name)}
    old = rows.get(new["file"])
    # A stored certificate that this solver can no longer earn was for one draw of its choices.
    if not old or new["gap"] > old["gap"] or (old["certificate"] and not new["certificate"]):
        folder.write(new["file"], to_yaml(record.instance))
        rows[new["file"]] = new
        table = pd.DataFrame(rows.values()).sort_values(
            ["problem", "variant", "solver", "against", "n", "budget", "gap"]
        )
        folder.write(name, to_csv(table))
    return rows[new["file"]]


def draw(folder: Folder, command: str) -> None:
    from probegap.report.paper.records_page import records_page

    tables = {name: pd.DataFrame(read_table(folder, name), columns=COLUMNS) for name in TABLES}
    if any(len(table) for table in tables.values()):
        write_page(folder, PAGES[0], records_page(command, *tables.values()))


def add_families(folder: Folder) -> None:
    for record in families():
        keep_if_better(folder, record)


def _fault_of(folder: Folder, row: dict[str, Any]) -> str:
    where = row["problem"], row["n"], float(row["budget"]), row["solver"], row["against"]
    with located(row["file"]):
        goal = Goal(*where, price=float(row["price"] or 0))
        again = certified(load(folder.path / row["file"]), goal)
    stored = (row["certificate"], row["certificate_high"], row["gap"])
    if (again.certificate, again.certificate_high, again.gap) == stored:
        return ""
    if row["certificate"] and not again.certificate:
        return f"{row['file']}: its certificate is void, since {again.uncertified}"
    return f"{row['file']}: the gap is {again.gap}, not {row['gap']}"


def run(request: Request) -> int:
    request.accept_only()
    with holding(request.out) as folder:
        add_families(folder)
        rows = [row for name in TABLES for row in read_table(folder, name)]
        with progress_bar(len(rows), 0, "record", "records", brief=True) as bar:
            faults = [fault for row in bar.counting(rows) if (fault := _fault_of(folder, row))]
        for fault in faults:
            print(fault, file=sys.stderr)
        draw(folder, request.command)
    print(
        f"{len(rows) - len(faults)} of {len(rows)} records match their "
        f"certificates. See {folder.path / PAGES[0]}"
    )
    return int(bool(faults))
