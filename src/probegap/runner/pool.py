"""Workers under supervision: a kill, a hang or a leak costs one row, never the sweep.

joblib runs one lane for each core. A lane owns one worker process, so it knows exactly which row
was running when that process died, and can end it without touching the others.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from joblib import Parallel, delayed

from probegap.measuring.rows import Row
from probegap.runner.fallback_steps import steps_left
from probegap.runner.jobs import Job, Step, subject_of
from probegap.runner.memory_gate import MemoryGate
from probegap.runner.process import POLL_SECONDS, Setup, WorkerLost, WorkerProcess
from probegap.runner.store import Entry, Store
from probegap.runtime import machine

SAVE_SECONDS = 0.25
# A solver that checks the clock ends itself. One that does not is killed this much later.
GRACE_SECONDS = 1.0
WORKER_BYTES = 400 * 2**20
START_ATTEMPTS = 3
MANY_ROWS = 5_000
# After a job that took less than this, a message for each row would cost as much as the row.
QUICK_JOB_SECONDS = 0.1


@dataclass(frozen=True)
class Pool:
    store: Store
    plugins: list[str]
    stop: threading.Event
    on_row: Callable[[], object]
    on_fallback: Callable[[int], object]  # Is told of the rows that were not planned.
    in_cluster_job: bool = False

    def run(self, jobs: list[Job], workers: int, cores: int) -> None:
        memory = machine.resident_ceiling().bytes
        lanes = max(1, min(workers, len(jobs), int(memory / 2 / WORKER_BYTES)))
        gate, waiting = MemoryGate(memory - lanes * WORKER_BYTES, self.stop), deque(jobs)
        setup = (self.plugins, max(1, cores // lanes), sum(len(j.steps) for j in jobs) > MANY_ROWS)
        drained = Parallel(lanes, backend="threading")(
            delayed(_Lane(self, gate, setup).drain)(waiting) for _ in range(lanes)
        )
        for error in filter(None, drained):
            raise error


class _Lane:
    def __init__(self, pool: Pool, gate: MemoryGate, setup: Setup) -> None:
        self.pool, self.gate, self.setup, self.stop = pool, gate, setup, pool.stop
        self.worker: WorkerProcess | None = None
        self.batched = False

    def drain(self, waiting: deque[Job]) -> Exception | None:
        """An error is returned, not raised, so that every lane ends its worker first."""
        try:
            while not self.stop.is_set():
                try:
                    job = waiting.popleft()
                except IndexError:
                    break
                started = time.monotonic()
                self._finish(job)
                is_quick = time.monotonic() - started < QUICK_JOB_SECONDS
                self.batched = is_quick and not self.pool.plugins
        except Exception as error:
            self.stop.set()
            return error
        finally:
            self._end_worker()
        return None

    def _end_worker(self) -> None:
        if self.worker:
            self.worker.end()
        self.worker = None
        self.gate.release(self)

    def _ready_worker(self) -> WorkerProcess:
        if self.worker and self.worker.process.poll() is None:
            return self.worker
        for _ in range(START_ATTEMPTS):
            self._end_worker()
            try:
                self.worker = WorkerProcess(
                    self.setup, self.pool.store.root, self.pool.in_cluster_job
                )
                while not self.stop.is_set() and self.worker.receive() is None:
                    pass
                self.worker.baseline = self.worker.resident()
                return self.worker
            except WorkerLost:
                if self.stop.wait(POLL_SECONDS):
                    break
        raise WorkerLost("no worker could be started")

    def _finish(self, job: Job) -> None:
        record = self.pool.store.load(job.key)  # A requeued job finds some of its rows here.
        steps = deque([step for step in job.steps if step not in record] or steps_left(job, record))
        saved_at, unsaved = time.monotonic(), False

        def save_if_due(patience: float = SAVE_SECONDS) -> None:
            nonlocal saved_at, unsaved
            if unsaved and time.monotonic() - saved_at >= patience:
                self.pool.store.save(job.key, record)
                saved_at, unsaved = time.monotonic(), False

        while steps and not self.stop.is_set():
            for row in self._rows(job, list(steps)):
                if row is not None:
                    record[steps.popleft()], unsaved = row, True
                    self.pool.on_row()
                save_if_due()
            if not steps and (joining := steps_left(job, record)):
                steps.extend(joining)
                self.pool.on_fallback(len(joining))
        save_if_due(0.0)
        self.gate.release(self)

    def _rows(self, job: Job, steps: list[Step]) -> Iterator[Entry | None]:
        """Rows in order, and None while waiting, up to the first row that loses the worker."""
        settings, done, spent, memory = job.settings, 0, 0.0, job.settings.resident_memory
        try:
            worker = self._ready_worker()
            worker.send(Job(job.key, job.recipe, settings, steps, batched=self.batched))
            last, paused_at = time.monotonic(), None
            while done < len(steps) and not self.stop.is_set():
                kind, *content = worker.receive() or ("quiet",)
                now = time.monotonic()
                last, spent = now, spent + (now - last if paused_at is None else 0.0)
                if kind == "rows":
                    done, spent = done + len(content[0]), 0.0
                elif kind == "reserve":
                    self.gate.reserve(self, content[0])
                    worker.send("granted")
                elif kind == "paused" and content[0]:
                    paused_at = worker.resident()
                elif kind == "paused":
                    # Neither the compiler's time nor its memory is the solver's.
                    worker.baseline += max(0, worker.resident() - (paused_at or 0))
                    paused_at = None
                elif paused_at is None and worker.resident() - worker.baseline > memory:
                    raise WorkerLost(f"ran past memory_limit={memory / 2**30:.3g} GiB")
                if spent > settings.time_limit + GRACE_SECONDS:
                    raise WorkerLost(f"ran past time_limit={settings.time_limit:g} s")
                yield from content[0] if kind == "rows" else [None]
        except WorkerLost as reason:
            stack = self.worker.stack() if self.worker else ""
            self._end_worker()
            if self.batched:  # Any of several rows may be to blame, so go through them one by one.
                self.batched = False
                return
            # A signal to the whole process group reaches the worker a moment before us.
            if not self.stop.wait(POLL_SECONDS):
                yield Entry(
                    Row(
                        *subject_of(steps[done]),
                        "failed",
                        str(reason),
                        seconds=spent,
                        traceback=stack,
                    )
                )
