"""Computing the rows that the store lacks: on this machine, on a cluster, or in this process."""

import threading
from dataclasses import dataclass, replace

from probegap.engine import kernels
from probegap.model import machine
from probegap.runner import cluster
from probegap.runner.computing import entries_of
from probegap.runner.fingerprints import HelperCheck, Helpers
from probegap.runner.jobs import Job
from probegap.runner.pool import Pool
from probegap.runner.progress import progress_bar
from probegap.runner.store import Store


@dataclass(frozen=True)
class Resources:
    plugins: list[str]
    workers: int
    launcher: cluster.Launcher | None  # None runs the workers on this machine.


def _pending(wanted: list[Job], store: Store) -> list[Job]:
    """Jobs with one key share a stored file, so they are merged and go to one worker."""
    jobs, check = dict[str, Job](), HelperCheck()
    for job in wanted:
        record = store.load(job.key)
        done = {
            step: entry
            for step, entry in record.items()
            if entry.worth_keeping and check.unchanged(entry.helpers)
        }
        if missing := [step for step in job.steps if step not in done]:
            earlier = jobs[job.key].steps if job.key in jobs else []
            jobs[job.key] = replace(job, steps=list(dict.fromkeys(earlier + missing)))
            if len(done) < len(record):
                store.save(job.key, done)
    return list(jobs.values())


def compute(
    wanted: list[Job], store: Store, resources: Resources, stop: threading.Event, label: str | None
) -> None:
    jobs, total = _pending(wanted, store), sum(len(job.steps) for job in wanted)
    with progress_bar(total, total - sum(len(job.steps) for job in jobs), "row", label) as bar:
        counting, unfinished = threading.Lock(), list(jobs)

        def count_row() -> None:
            with counting:
                bar.update()

        def count_stored() -> None:
            unfinished[:] = [
                job for job in unfinished if not store.load(job.key).keys() >= set(job.steps)
            ]
            bar.update(total - sum(len(job.steps) for job in unfinished) - bar.n)

        if jobs and resources.launcher:
            cluster.run(resources.launcher, jobs, store, resources.plugins, stop, count_stored)
        elif jobs:
            pool = Pool(store, resources.plugins, stop, count_row)
            pool.run(jobs, resources.workers, machine.cores())


def compute_here(wanted: list[Job], store: Store) -> None:
    """For debugging: every row afresh, on this thread, so that a breakpoint is always reached."""
    kernels.set_threads(1)
    helpers = Helpers()
    for job in wanted:
        record = store.load(job.key)
        for step, entry in zip(job.steps, entries_of(job, helpers), strict=True):
            record[step] = entry
            store.save(job.key, record)
