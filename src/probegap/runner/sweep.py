"""Computing the rows that the store lacks: on this machine, on a cluster, or in this process."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import takewhile

from probegap.model.errors import InputError
from probegap.problems import problem_of
from probegap.runner import cluster
from probegap.runner.computing import Computer
from probegap.runner.fallback_steps import fallback_steps, steps_left
from probegap.runner.fingerprints import HelperCheck, Helpers
from probegap.runner.jobs import Job
from probegap.runner.pool import Pool
from probegap.runner.store import Record, Store
from probegap.runtime import kernels, machine
from probegap.runtime.kernel_forms import Size
from probegap.runtime.progress import progress_bar
from probegap.solvers.cache import TINY_ITEMS, CaseCache

FEW_ROWS = 60


@dataclass(frozen=True)
class Resources:
    plugins: list[str]
    workers: int
    launcher: cluster.Launcher | None  # None runs the workers on this machine.
    needed_next: tuple[str, ...] = ()  # Modules to import while those workers run.


def _pending(wanted: list[Job], store: Store) -> tuple[list[Job], int]:
    """The work that is left, and the number of rows known to be wanted, the stored ones included.

    Jobs with one key share a stored file, so they are merged and go to one worker.
    """
    jobs, check, total = dict[str, Job](), HelperCheck(), 0
    for job in wanted:
        record = store.load(job.key)
        done = {
            step: entry
            for step, entry in record.items()
            if entry.worth_keeping and check.unchanged(entry.helpers)
        }
        total += len(job.steps) + len(fallback_steps(job, done))
        if missing := steps_left(job, done):
            earlier = jobs.get(job.key) or replace(job, steps=[])
            jobs[job.key] = replace(
                job,
                steps=list(dict.fromkeys(earlier.steps + missing)),
                standby=tuple(dict.fromkeys(earlier.standby + job.standby)),
            )
            if len(done) < len(record):
                store.save(job.key, done)
    return list(jobs.values()), total


def compute(
    wanted: list[Job], store: Store, resources: Resources, stop: threading.Event, label: str | None
) -> None:
    jobs, total = _pending(wanted, store)
    with progress_bar(total, total - sum(len(job.steps) for job in jobs), "row", label) as bar:
        counting, unfinished = threading.Lock(), list(jobs)

        def count_joined(rows: int) -> None:
            with counting:
                bar.total += rows

        def count_stored() -> None:
            unfinished[:] = [job for job in unfinished if steps_left(job, store.load(job.key))]
            bar.update(total - sum(len(job.steps) for job in unfinished) - bar.n)

        if jobs and resources.launcher:
            cluster.run(resources.launcher, jobs, store, resources.plugins, stop, count_stored)
        elif _too_small_for_workers(jobs, resources):
            _compute_without_workers(jobs, store, stop, bar.update, count_joined)
        elif jobs:
            pool = Pool(store, resources.plugins, stop, bar.update, count_joined)
            with ThreadPoolExecutor(1) as beside:
                running = beside.submit(pool.run, jobs, resources.workers, machine.cores())
                for module in takewhile(lambda _: not running.done(), resources.needed_next):
                    with suppress(Exception):  # It is met again once the rows are safe.
                        import_module(module)
                running.result()


def _too_small_for_workers(jobs: list[Job], resources: Resources) -> bool:
    """A few tiny instances are solved before a worker could start, and cannot exhaust memory."""

    def is_tiny(job: Job) -> bool:
        recipe, settings = job.recipe, job.settings
        if recipe.kind == "samples" or settings.evaluation == "monte_carlo" or settings.precision:
            return False
        if recipe.instance is None and recipe.options.get("n") not in range(1, TINY_ITEMS + 1):
            return False
        try:
            return CaseCache(problem_of(recipe.made())).size is Size.TINY
        except InputError:  # Its worker reports that, in the instance's own rows.
            return False

    if resources.plugins or resources.launcher:
        return False
    return sum(len(job.steps) for job in jobs) <= FEW_ROWS and all(map(is_tiny, jobs))


def _compute_without_workers(
    jobs: list[Job],
    store: Store,
    stop: threading.Event,
    on_row: Callable[[], object] = lambda: None,
    on_fallback: Callable[[int], object] = lambda rows: None,
) -> None:
    computer = Computer(Helpers())

    def compute_into_store(job: Job) -> Record:
        record = store.load(job.key)
        for step, entry in zip(job.steps, computer.entries_of(job), strict=True):
            record[step] = entry
            store.save(job.key, record)
            on_row()
            if stop.is_set():
                break
        return record

    for job in takewhile(lambda _: not stop.is_set(), jobs):
        if (joining := fallback_steps(job, compute_into_store(job))) and not stop.is_set():
            on_fallback(len(joining))
            compute_into_store(replace(job, steps=joining))


def compute_here(wanted: list[Job], store: Store) -> None:
    """For debugging: every row afresh, on this thread, so that a breakpoint is always reached."""
    kernels.set_threads(1)
    _compute_without_workers(wanted, store, threading.Event())
