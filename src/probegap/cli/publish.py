"""Writing tables, figures and pages into an output folder."""

import json
import platform
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from probegap import __version__
from probegap.io.text import to_json
from probegap.runner import fingerprints
from probegap.runner.folder import Folder
from probegap.runner.forking import mapped_on_two_cores

if TYPE_CHECKING:
    import pandas as pd

    from probegap.planning.findings import AboutRun
    from probegap.report.html import Drawing, Page, Picture

# These take a second or two, so a run imports them while it waits for its workers.
SLOW_IMPORTS = (
    "probegap.cli.earlier",
    "probegap.report.run.run_page",
    "scipy.special",
    "matplotlib",
    "probegap.report.run.run_figures",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "fontTools.subset",
)
_FIGURES = (
    "candidates",
    "ladder",
    "gap_spread",
    "rounds",
    "map",
    "frontier",
    "adapting",
    "steps",
    "step_shares",
    "gap_vs_budget",
    "gap_vs_n",
)


def file_names(swept: list[str]) -> list[str]:
    """All that a run may write, so that a clash is found before the work and not after."""
    figures = [*_FIGURES, *(f"gap_vs_{key}" for key in swept)]
    fixed = [
        "results.parquet",
        "results.csv",
        "run.json",
        "report.html",
        "summary.tex",
        "policy.json",
        "plan.json",
    ]
    return fixed + [f"figures/{name}.{kind}" for name in figures for kind in ("png", "pdf")]


def store_table(folder: Folder, table: "pd.DataFrame", about: "AboutRun") -> None:
    from probegap.io import results

    folder.write("results.parquet", results.to_parquet(table))
    folder.write("results.csv", results.to_csv(table))
    folder.write("run.json", json.dumps(about, ensure_ascii=False) + "\n")


def pictures_of(drawings: list["Drawing"]) -> list["Picture"]:
    from probegap.report.html import picture_of

    return list(filter(None, mapped_on_two_cores(picture_of, drawings)))


def write_page(folder: Folder, name: str, page: "Page") -> None:
    from probegap.report.html import render

    pictures = pictures_of(page.figures)
    for picture in pictures:
        folder.write(f"figures/{picture.name}.png", picture.png)
        folder.write(f"figures/{picture.name}.pdf", picture.pdf)
    folder.write(name, render(page, pictures))


def draw(folder: Folder, table: "pd.DataFrame", about: "AboutRun") -> None:
    from probegap.report.run.run_page import run_page
    from probegap.report.run.summary import printed

    page = run_page(table, about)
    try:
        print(printed(page, table), end="\n\n", flush=True)
    finally:  # The files are wanted even if the reader of our output has left.
        from probegap.report.run.run_figures import run_figures

        write_page(folder, "report.html", replace(page, figures=run_figures(table, about)))
        _write_beside_report(folder, about, page)
    print(f"Report: {folder.path / 'report.html'}")


def _documents(about: "AboutRun") -> dict[str, Any]:
    insights = about.get("insights") or {}
    plan = insights.get("plan")
    policy = {"format": plan["format"], "plan": plan} if plan else {}
    return {"policy.json": policy | (insights.get("tree") or {}), "plan.json": plan}


def _write_beside_report(folder: Folder, about: "AboutRun", page: "Page") -> None:
    folder.write("summary.tex", page.latex)
    for name, data in _documents(about).items():
        if data:
            folder.write(name, to_json(data) + "\n")
    folder.remove_stale("figures/gap_vs_", *(f"figures/{name}." for name in _FIGURES))


def make_way(folder: Folder, table: "pd.DataFrame", about: "AboutRun", *also: str) -> None:
    """Keep the last run, with its files under the further prefixes, unless this one repeats it."""
    from probegap.cli import earlier

    documents = _documents(about)
    repeated = (earlier.repeats_document(folder.path / n, data) for n, data in documents.items())
    if not (all(repeated) and earlier.repeats_table(folder.path, table)):
        folder.set_aside(*file_names([]), "figures/gap_vs_", *also)
    folder.remove_stale(*(name for name, data in documents.items() if not data))


def environment() -> dict[str, str]:
    own = {"probegap": __version__, "python": platform.python_version()}
    return own | fingerprints.versions("pandas", "matplotlib", "hydra-core")
