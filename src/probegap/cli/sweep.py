"""task=run: compute what the store lacks, then publish the table."""

import platform
import sys
import threading
from collections.abc import Iterator
from typing import Any

from tqdm import tqdm

from probegap import __version__
from probegap.cli import cluster, plugins, publish
from probegap.cli.config import Request
from probegap.cli.folder import holding
from probegap.cli.jobs import INSIGHTS, Job, Step
from probegap.cli.pool import Pool, stop_on_signals
from probegap.cli.store import Store
from probegap.cli.units import Planner, Unit
from probegap.io import results
from probegap.model import machine
from probegap.model.keys import flag, one_of
from probegap.study.rows import OPTIMA, Row
from probegap.study.table import Measured, to_table


def progress_bar(total: float, done: float, unit: str, label: str | None) -> tqdm:
    """In a log file it prints a line now and then, rather than ten a second."""
    interval = 0.1 if sys.stderr.isatty() else 15
    return tqdm(
        total=total,
        initial=done,
        unit=unit,
        desc=label,
        mininterval=interval,
        maxinterval=interval,
        dynamic_ncols=True,
    )


def environment() -> dict[str, str]:
    own = {"probegap": __version__, "python": platform.python_version()}
    return own | plugins.versions("pandas", "matplotlib", "hydra-core")


def _pending(units: list[Unit], store: Store) -> list[Job]:
    """Units with one key share a stored file, so they go to one worker."""
    jobs: dict[str, Job] = {}
    for unit in units:
        done = store.reusable(unit.key)
        if missing := [step for step in unit.steps if step not in done]:
            job = jobs.setdefault(unit.key, unit.job([]))
            job.steps.extend(
                [step for step in missing if step not in job.steps] if job.steps else missing
            )
            if len(done) < len(store.load(unit.key)):
                store.save(unit.key, done)
    return list(jobs.values())


def _compute(request: Request, units: list[Unit], store: Store, stop: threading.Event) -> None:
    jobs = _pending(units, store)
    total = sum(len(unit.steps) for unit in units)
    with progress_bar(
        total, total - sum(len(job.steps) for job in jobs), "row", request.experiment
    ) as bar:
        counting = threading.Lock()

        def count_row() -> None:
            with counting:
                bar.update()

        def count_stored() -> None:
            unfinished[:] = [
                job for job in unfinished if not store.load(job.key).keys() >= set(job.steps)
            ]
            bar.update(total - sum(len(job.steps) for job in unfinished) - bar.n)

        if jobs and cluster.is_local(request):
            Pool(store, request.single("plugins"), stop, count_row).run(
                jobs, request.workers, machine.cores()
            )
        elif jobs:
            unfinished = list(jobs)
            cluster.run(request, jobs, store, stop, count_stored)


def _measured(units: list[Unit], store: Store, interrupted: bool) -> Iterator[Measured]:
    for unit in units:
        record, rows = store.load(unit.key), []
        for step in unit.steps:
            if step.solver.startswith(INSIGHTS):
                continue
            if step in record:
                rows.append(Row(**record[step]))
            elif not interrupted:
                rows.append(Row(*step, "failed", "its job ended first; the same command resumes"))
        yield Measured(unit.labels, rows)


def _add_insights(units: list[Unit]) -> Step | None:
    budgets = {step.budget for step in units[0].steps}
    if len(units) > 1 or len(budgets) > 1:
        return None
    step = Step(budgets.pop(), INSIGHTS + ",".join(step.solver for step in units[0].steps))
    units[0].steps[step] = None
    return step


def run(request: Request) -> int:
    request.refuse("solver", "claim")
    planner = Planner(request)
    units = planner.units()
    against = request.single("against") and one_of(*OPTIMA)(request.single("against"), "against")
    insights = _add_insights(units) if flag(request.single("insights"), "insights") else None
    with holding(request.out) as folder:
        folder.check_free(publish.file_names(planner.columns))
        store = Store(folder.own)
        with stop_on_signals() as stop:
            _compute(request, units, store, stop)
            table = to_table(_measured(units, store, stop.is_set()), planner.columns)
            about: dict[str, Any] = {
                "format": results.FORMAT,
                "title": request.single("title"),
                "command": request.command,
                "config": {key: v for key, v in request.choices.items() if v not in ([None], [[]])},
                "versions": environment(),
                "against": against,
                "notices": list(planner.notices),
                "insights": {},
            }
            if insights and (found := store.load(units[0].key).get(insights)):
                about["insights"] = found.get(
                    "found", {"notices": [f"No further findings: {found.get('detail')}."]}
                )
            if interrupted := stop.is_set():
                about["notices"].append(
                    "The run was interrupted, so rows are missing. The same command resumes it."
                )
            publish.store_table(folder, table, about)
        publish.draw(folder, table, about)
    return 130 if interrupted else int((table.status == "failed").any())
