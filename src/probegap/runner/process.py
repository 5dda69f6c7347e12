"""The supervisor's handle on one worker process."""

import os
import select
import signal
import subprocess
import sys
import tempfile
import time
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

import psutil

POLL_SECONDS = 0.05

# Ctrl-C, and Slurm's warning before a requeue, reach every process but are for the supervisor.
# Inside a cluster's job, so is SIGTERM.
_IGNORED = (signal.SIGINT, signal.SIGUSR2)
_BOOT = (
    "import signal, sys; [signal.signal(number, signal.SIG_IGN) for number in {ignored}]; "
    "from probegap.runner.worker import serve; serve(*map(int, sys.argv[1:]))"
)


Setup = tuple[list[str], int, bool]  # The plug-ins, the threads, and whether the sweep is long.


class WorkerLost(Exception):
    """The worker is gone, for the reason given."""


class WorkerProcess:
    def __init__(self, setup: Setup, scratch: Path, in_cluster_job: bool = False) -> None:
        boot = _BOOT.format(ignored=[*map(int, _IGNORED), *[int(signal.SIGTERM)] * in_cluster_job])
        self._stack = tempfile.TemporaryFile(dir=scratch)  # noqa: SIM115 (closed by `end`)
        self.connection, theirs = Pipe()
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        descriptors = [theirs.fileno(), self._stack.fileno()]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", boot, *map(str, descriptors), str(os.getpid())],
            pass_fds=descriptors,
            stdin=subprocess.DEVNULL,
            env={**os.environ, **single, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        theirs.close()
        self._readable = select.poll()  # The connection's own `poll` builds one on every call.
        self._readable.register(self.connection, select.POLLIN)
        self.baseline = 0
        self.send(setup)

    def send(self, message: object) -> None:
        try:
            self.connection.send(message)
        except OSError:
            raise self._lost() from None

    def receive(self) -> tuple[Any, ...] | None:
        try:
            return self.connection.recv() if self._readable.poll(1000 * POLL_SECONDS) else None
        except (EOFError, OSError):
            raise self._lost() from None

    def _lost(self) -> WorkerLost:
        code = self.process.wait()
        how = (
            f"was killed by {signal.Signals(-code).name}"
            if code < 0
            else f"exited with code {code}"
        )
        return WorkerLost(f"the worker {how}" + " (out of memory?)" * (code == -signal.SIGKILL))

    def resident(self) -> int:
        try:
            return int(psutil.Process(self.process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def stack(self) -> str:
        """Where the worker is now, or where it crashed. Empty if it was killed without warning."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGUSR1)
            time.sleep(4 * POLL_SECONDS)
        self._stack.seek(0)
        return self._stack.read().decode(errors="replace")

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self.connection.close()
        self._stack.close()
