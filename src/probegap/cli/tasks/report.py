"""task=report: draw a folder's figures and page again, from its stored table."""

from pathlib import Path
from typing import cast

from probegap.cli import publish
from probegap.cli.config.request import Request
from probegap.io.results import read_results
from probegap.io.runs import read_run
from probegap.measuring.rows import OPTIMA
from probegap.model.errors import InputError, unknown
from probegap.model.keys import one_of
from probegap.planning.findings import AboutRun
from probegap.runner.folder import holding


def run(request: Request) -> int:
    request.accept_only("against", "baseline")
    if request.single("out") is None:
        raise InputError("task=report needs out=, the folder of an earlier run")
    if not request.out.is_dir():
        raise InputError(f"{request.out}: no such folder")
    if (request.out / "claims.csv").is_file() and not (request.out / "results.parquet").exists():
        from probegap.cli.tasks.claims import redraw

        return redraw(request)
    if (request.out / "benchmark.json").is_file() and not (request.out / "run.json").exists():
        from probegap.cli.tasks import benchmark

        request.refuse("against", "baseline")
        return benchmark.redraw(request)
    return draw_stored(request.out, request.single("against"), request.single("baseline"))


def draw_stored(out: Path, against: str | None = None, baseline: str | None = None) -> int:
    table = read_results(out)
    about = cast(AboutRun, read_run(out, table))
    if against:
        about["against"] = one_of(*OPTIMA)(against, "against")
    if baseline:
        if not (table.solver == str(baseline)).any():
            raise unknown("baseline", baseline, table.solver.unique())
        about["baseline"] = str(baseline)
    with holding(out) as folder:
        publish.draw(folder, table, about)
    return int((table.status == "failed").any())
