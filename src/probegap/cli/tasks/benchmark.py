"""task=benchmark: run the user's solvers on a suite, and rank them among ours."""

import hashlib
import json
from contextlib import nullcontext
from threading import Event
from typing import Any

import pandas as pd

from probegap.cli import earlier
from probegap.cli.config.launcher import launcher_of
from probegap.cli.config.request import Request
from probegap.cli.config.stored import config_prefixes, store_config
from probegap.cli.publish import environment, write_page
from probegap.io import results
from probegap.measuring.failures import FailureLogs
from probegap.measuring.rows import OPTIMA, Row
from probegap.measuring.settings import TIME_LIMIT, listed
from probegap.model.errors import InputError, located
from probegap.model.keys import one_of
from probegap.model.rules import Terms
from probegap.runner import fingerprints, sweep
from probegap.runner.folder import Folder, holding
from probegap.runner.jobs import Job, Recipe, RowStep, subject_of
from probegap.runner.signals import stop_on_signals
from probegap.runner.store import Store
from probegap.suite import ranking
from probegap.suite.cases import VERSION, Suite, suite_named

LOGS, ABOUT, BOARD = "logs", "benchmark.json", "leaderboard.csv"
_FILES = [
    BOARD, ABOUT, "leaderboard.tex", "cases.csv", "results.csv", "results.parquet", "report.html",
    "figures/leaderboard.png", "figures/leaderboard.pdf",
]  # fmt: skip


def _jobs(request: Request, suite: Suite, solvers: list[str]) -> dict[str, Job]:
    limits = {
        "time_limit": request.single("time_limit") or TIME_LIMIT,
        "memory_limit": request.single("memory_limit"),
        "debug": request.debug,
    }
    code, jobs = [fingerprints.own_code(), request.plugins, VERSION, limits], {}
    for case in suite.cases:
        key = hashlib.sha256(json.dumps([code, case.name]).encode()).hexdigest()[:32]
        recipe = Recipe("instance", case.name, {}, case.instance)
        steps: list[Any] = [RowStep(Terms(case.budget), name) for name in solvers]
        jobs[case.name] = Job(key, recipe, ranking.settings_for(suite, case, **limits), steps)
    return jobs


def _stored_rows(job: Job, store: Store, logs: FailureLogs) -> list[Row]:
    record, unfinished = store.load(job.key), "its job ended first; the same command resumes"
    return [
        logs.noted(record[step].row, job.recipe.source)
        if step in record
        else Row(*subject_of(step), "failed", unfinished)
        for step in job.steps
    ]


def _draw(folder: Folder, board: pd.DataFrame, about: dict[str, Any]) -> None:
    from probegap.report.suite.leaderboard_page import leaderboard_page, printed

    page = leaderboard_page(board, about)
    try:
        print(printed(page, board), end="\n\n", flush=True)
    finally:
        folder.write("leaderboard.tex", page.latex)
        write_page(folder, "report.html", page)
    print(f"Report: {folder.path / 'report.html'}")


def redraw(request: Request) -> int:
    with holding(request.out) as folder, located(request.out):
        try:
            texts = {"problem": str, "solver": str, "note": str, "rank": "Int64"}
            board = pd.read_csv(folder.path / BOARD, dtype=texts).fillna({"note": ""})  # type: ignore[arg-type]
            about = json.loads((folder.path / ABOUT).read_bytes())
        except (OSError, ValueError):
            raise InputError("the leaderboard cannot be read; run task=benchmark again") from None
        if about["format"] > results.FORMAT:
            raise InputError(f"format {about['format']} is newer than this probegap reads")
        _draw(folder, board, about)
    return 0


def run(request: Request) -> int:
    request.accept_only("solver", "suite", "problem", "against", "time_limit", "memory_limit")
    against = one_of(*OPTIMA)(request.single("against") or OPTIMA[0], "against")
    problems = [point["problem"] for point in request.points() if point["problem"]]
    suite = suite_named(request.single("suite") or "small", problems or None)
    given = [name for value in request.values_of("solver") for name in listed(value)]
    solvers = ranking.entrants(given, suite)
    suite = ranking.where_they_apply(suite, solvers)
    jobs = _jobs(request, suite, solvers)
    with holding(request.out) as folder:
        folder.check_free(_FILES)
        store, logs = Store(folder.own), FailureLogs(LOGS)
        with nullcontext(Event()) if request.debug else stop_on_signals() as stop:
            if request.debug:
                sweep.compute_here(list(jobs.values()), store)
            elif solvers:
                resources = sweep.Resources(request.plugins, request.workers, launcher_of(request))
                sweep.compute(list(jobs.values()), store, resources, stop, suite.name)
        if stop.is_set():
            print("Interrupted. The same command resumes.")
            return 130
        entered = {name: _stored_rows(job, store, logs) for name, job in jobs.items()}
        table = ranking.table_with(suite, entered)
        board = ranking.with_remarks(ranking.ranked(suite, table, against), suite, entered)
        about = {
            "format": results.FORMAT, "suite": suite.name, "version": VERSION, "against": against,
            "solvers": solvers, "command": request.command, "versions": environment(),
        }  # fmt: skip
        if (folder.path / "run.json").exists() or not earlier.repeats_table(folder.path, table):
            folder.set_aside(*_FILES, "run.json", f"{LOGS}/", *config_prefixes(request))
        store_config(request, folder)
        folder.write("results.parquet", results.to_parquet(table))
        folder.write("results.csv", results.to_csv(table))
        folder.write("cases.csv", results.to_csv(ranking.known_values(suite)))
        folder.write(BOARD, results.to_csv(board))
        folder.write(ABOUT, json.dumps(about, indent=1) + "\n")
        for name, text in logs.files().items():
            folder.write(name, text)
        folder.remove_stale(f"{LOGS}/", "run.json")
        _draw(folder, board, about)
    return int(any(row.status == "failed" for rows in entered.values() for row in rows))
