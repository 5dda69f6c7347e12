"""A worker process. It runs one job at a time, and reports each row as it finishes.

Messages to the supervisor are ("ready",), ("row", fields), ("paused", bool) around compilation
and waiting, and ("reserve", bytes), which is answered once the memory is free.
"""

import os
import threading
import time
from multiprocessing.connection import Connection
from typing import Any

from filelock import FileLock
from numba.core import event

from probegap.cli import plugins
from probegap.cli.jobs import INSIGHTS, Job
from probegap.engine import clock, kernels
from probegap.problems import problem_of
from probegap.solvers.case import Shared
from probegap.study.rows import Row, run_row


class _OneCompilerAtATime(event.Listener):
    """numba's cache files can cross when two processes write them at once."""

    def __init__(self, path: str) -> None:
        self.lock = FileLock(path)

    def on_start(self, _event: object) -> None:
        self.lock.acquire()

    def on_end(self, _event: object) -> None:
        self.lock.release()


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def serve(descriptor: int, parent: int) -> None:
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    connection, sending = Connection(descriptor), threading.Lock()

    def send(*message: Any) -> None:
        with sending:
            connection.send(message)

    def reserve(size: float) -> None:
        with clock.paused():
            send("reserve", size)
            connection.recv()

    def run(job: Job) -> None:
        try:
            shared = Shared(problem_of(job.recipe.made()), reserve)
        except Exception as error:
            for step in job.steps:
                send("row", vars(Row(*step, "failed", f"{type(error).__name__}: {error}")))
            return
        for step in job.steps:
            if step.solver.startswith(INSIGHTS):
                with clock.paused():
                    from probegap.study.insights import insights

                solvers = step.solver.removeprefix(INSIGHTS).split(",")
                found = insights(shared, step.budget, solvers, job.settings)
                send("row", {**step._asdict(), "status": "ok", "found": found})
            else:
                send("row", vars(run_row(shared, *step, job.settings)))

    try:
        plugin_names, threads, lock_path = connection.recv()
        plugins.load(plugin_names)
        kernels.set_threads(threads)
        event.register("numba:compiler_lock", _OneCompilerAtATime(lock_path))
        clock.pause_observers.append(lambda paused: send("paused", paused))
        send("ready")
        while True:
            run(connection.recv())
    except (EOFError, ConnectionError):
        return
