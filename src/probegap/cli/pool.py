"""Workers under supervision: a kill, a hang or a leak costs one row, never the sweep.

joblib runs one lane for each core. A lane owns one worker process, so it knows exactly which row
was running when that process died, and can end it without touching the others.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import Pipe
from typing import Any

import psutil
from joblib import Parallel, delayed

from probegap.cli.jobs import Job, Step
from probegap.cli.store import Store
from probegap.model import machine
from probegap.study.rows import Row
from probegap.study.settings import MEMORY_SHARE

POLL_SECONDS = 0.05
SAVE_SECONDS = 0.25
# A solver that checks the clock ends itself. One that does not is killed this much later.
GRACE_SECONDS = 1.0
WORKER_BYTES = 400 * 2**20
START_ATTEMPTS = 3

_BOOT = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from probegap.cli.worker import serve; serve(*map(int, sys.argv[1:]))"
)


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Ctrl-C or SIGTERM sets the event, so that work can end in good order."""
    stop, signals = threading.Event(), (signal.SIGINT, signal.SIGTERM)
    on_main = threading.current_thread() is threading.main_thread()
    before = [signal.signal(number, lambda *_: stop.set()) for number in signals if on_main]
    try:
        yield stop
    finally:
        for number, handler in zip(signals, before, strict=False):
            signal.signal(number, handler)


class MemoryGate:
    """First come, first served. A request larger than everything runs alone."""

    def __init__(self, capacity: float, stop: threading.Event) -> None:
        self.capacity, self.stop = capacity, stop
        self._changed, self._queue = threading.Condition(), deque[object]()
        self._held: dict[object, float] = {}

    def reserve(self, holder: object, size: float) -> None:
        with self._changed:
            self.release(holder)
            self._queue.append(holder)
            while not self.stop.is_set() and not (self._queue[0] is holder and self._fits(size)):
                self._changed.wait(POLL_SECONDS)
            self._queue.remove(holder)
            self._held[holder] = size

    def _fits(self, size: float) -> bool:
        return not self._held or sum(self._held.values()) + size <= self.capacity

    def release(self, holder: object) -> None:
        with self._changed:
            self._held.pop(holder, None)
            self._changed.notify_all()


class _Lost(Exception):
    """The worker is gone, for the reason given."""


class _Worker:
    def __init__(self, setup: tuple[list[str], int, str]) -> None:
        self.connection, theirs = Pipe()
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, str(theirs.fileno()), str(os.getpid())],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            env={**os.environ, **single, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        theirs.close()
        self.baseline = 0
        self.send(setup)

    def send(self, message: object) -> None:
        try:
            self.connection.send(message)
        except OSError:
            raise self._lost() from None

    def receive(self) -> tuple[Any, ...] | None:
        try:
            return self.connection.recv() if self.connection.poll(POLL_SECONDS) else None
        except (EOFError, OSError):
            raise self._lost() from None

    def _lost(self) -> _Lost:
        code = self.process.wait()
        how = (
            f"was killed by {signal.Signals(-code).name}"
            if code < 0
            else f"exited with code {code}"
        )
        return _Lost(f"the worker {how}" + " (out of memory?)" * (code == -signal.SIGKILL))

    def resident(self) -> int:
        try:
            return int(psutil.Process(self.process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self.connection.close()


class Pool:
    def __init__(
        self, store: Store, plugins: list[str], stop: threading.Event, on_row: Callable[[], object]
    ) -> None:
        self.store, self.plugins, self.stop, self.on_row = store, plugins, stop, on_row

    def run(self, jobs: list[Job], workers: int, cores: int) -> None:
        memory = MEMORY_SHARE * machine.memory_bytes()
        lanes = max(1, min(workers, len(jobs), int(memory / 2 / WORKER_BYTES)))
        gate, waiting = MemoryGate(memory - lanes * WORKER_BYTES, self.stop), deque(jobs)
        setup = (self.plugins, max(1, cores // lanes), str(self.store.root / "compile.lock"))
        drained = Parallel(lanes, backend="threading")(
            delayed(_Lane(self, gate, setup).drain)(waiting) for _ in range(lanes)
        )
        for error in filter(None, drained):
            raise error


class _Lane:
    def __init__(self, pool: Pool, gate: MemoryGate, setup: tuple[list[str], int, str]) -> None:
        self.pool, self.gate, self.setup, self.stop = pool, gate, setup, pool.stop
        self.worker: _Worker | None = None

    def drain(self, waiting: deque[Job]) -> Exception | None:
        """An error is returned, not raised, so that every lane ends its worker first."""
        try:
            while not self.stop.is_set():
                try:
                    job = waiting.popleft()
                except IndexError:
                    break
                self._finish(job)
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

    def _ready_worker(self) -> _Worker:
        if self.worker and self.worker.process.poll() is None:
            return self.worker
        for _ in range(START_ATTEMPTS):
            self._end_worker()
            try:
                self.worker = _Worker(self.setup)
                while not self.stop.is_set() and self.worker.receive() is None:
                    pass
                self.worker.baseline = self.worker.resident()
                return self.worker
            except _Lost:
                if self.stop.wait(POLL_SECONDS):
                    break
        raise _Lost("no worker could be started")

    def _finish(self, job: Job) -> None:
        record, steps = self.pool.store.load(job.key), deque(job.steps)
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
        save_if_due(0.0)
        self.gate.release(self)

    def _rows(self, job: Job, steps: list[Step]) -> Iterator[dict[str, Any] | None]:
        """Rows in order, and None while waiting, up to the first row that loses the worker."""
        settings, done, spent = job.settings, 0, 0.0
        try:
            worker = self._ready_worker()
            worker.send(Job(job.key, job.recipe, settings, steps))
            last, paused_at = time.monotonic(), None
            while done < len(steps) and not self.stop.is_set():
                kind, *content = worker.receive() or ("quiet",)
                now = time.monotonic()
                last, spent = now, spent + (now - last if paused_at is None else 0.0)
                if kind == "row":
                    done, spent = done + 1, 0.0
                elif kind == "reserve":
                    self.gate.reserve(self, content[0])
                    worker.send("granted")
                elif kind == "paused" and content[0]:
                    paused_at = worker.resident()
                elif (
                    kind == "paused"
                ):  # Neither the compiler's time nor its memory is the solver's.
                    worker.baseline += max(0, worker.resident() - (paused_at or 0))
                    paused_at = None
                elif paused_at is None and worker.resident() - worker.baseline > settings.memory:
                    raise _Lost(f"ran past memory_limit={settings.memory / 2**30:.3g} GiB")
                if spent > settings.time_limit + GRACE_SECONDS:
                    raise _Lost(f"ran past time_limit={settings.time_limit:g} s")
                yield content[0] if kind == "row" else None
        except _Lost as reason:
            self._end_worker()
            # A signal to the whole process group reaches the worker a moment before us.
            if not self.stop.wait(POLL_SECONDS):
                yield vars(Row(*steps[done], "failed", str(reason), seconds=spent))
