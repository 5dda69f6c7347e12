"""One run of the command for the soak: forked from a process that has the imports done.

The run and its forked workers announce their phases on a pipe, so that a kill can be aimed.
With `shortcuts`, workers are forked too, and figures are saved blank. Neither changes which files
are written, or how.
"""

import gc
import os
import select
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn

import psutil
from numba.core import event
from tqdm import tqdm

from probegap.cli import main, publish
from probegap.cli.tasks import run as run_task
from probegap.report import style
from probegap.runner import process, worker

# In the order in which they first come.
PHASES = (
    "reading the config",
    "storing the config",
    "starting a worker",
    "compiling",
    "saving a kernel",
    "computing rows",
    "saving rows",
    "building the table",
    "saving the table",
    "drawing",
    "saving the report",
)
SAVING = {"building the table": "saving the table", "drawing": "saving the report"}
RENAME_SECONDS = 0.004  # A written file waits this long for its name, or no kill would find it so.
HUNG_SECONDS = 180.0
BLANK_PICTURE = bytes(30_000)


class _Announcer(event.Listener):
    def __init__(self, pipe: int) -> None:
        self.pipe, self.stage = pipe, PHASES[0]

    def say(self, phase: str) -> None:
        with suppress(BrokenPipeError):  # Nobody listens to the workers of a killed run.
            os.write(self.pipe, f"{os.getpid()} {phase}\n".encode())

    def before(self, owner: Any, name: str, phase: str) -> None:
        original = getattr(owner, name)

        def announced(*arguments: Any) -> Any:
            self.stage = phase
            self.say(phase)
            return original(*arguments)

        setattr(owner, name, announced)

    def on_start(self, _event: object) -> None:
        self.say("compiling")

    def on_end(self, _event: object) -> None:
        self.say("computing rows")

    def on_audit(self, name: str, arguments: tuple[Any, ...]) -> None:
        if name == "os.rename":
            suffix = Path(arguments[1]).suffix
            usual = SAVING.get(self.stage, self.stage)
            rows = "cases" in Path(arguments[1]).parts
            self.say("saving a kernel" if ".nb" in suffix else "saving rows" if rows else usual)
            time.sleep(RENAME_SECONDS)
            self.say(self.stage)

    def install(self) -> None:
        self.before(run_task, "store_config", "storing the config")
        self.before(process.WorkerProcess, "__init__", "starting a worker")
        self.before(tqdm, "update", "computing rows")
        self.before(run_task, "_Collector", "building the table")
        self.before(publish, "draw", "drawing")
        self.before(style, "rendered", "drawing")
        event.register("numba:compile", self)
        sys.addaudithook(self.on_audit)
        self.say(self.stage)


def _exit_after(work: Callable[[], int | None]) -> NoReturn:
    code = 70
    try:
        code = work() or 0
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(code)


class _Forked(subprocess.Popen):
    """A worker that skips its imports. Like a real one, it keeps only the files it is given."""

    pipe: int

    def _execute_child(self, words: list[str], *_: Any) -> None:
        numbers = list(map(int, words[-3:]))
        self.pid, self._child_created = os.fork(), True
        if not self.pid:
            gc.freeze()
            nothing = os.open(os.devnull, os.O_RDWR)
            for file in {*map(int, os.listdir("/proc/self/fd"))} - {1, 2, self.pipe, *numbers[:2]}:
                os.dup2(nothing, file)
            _exit_after(lambda: worker.serve(*numbers))


class Run:
    def __init__(self, words: list[str], log: Path, shortcuts: bool) -> None:
        self.log, self.phase, self.speaker = log, PHASES[0], 0
        reading, writing = os.pipe()
        sys.stdout.flush()
        self.pid = os.fork()
        if not self.pid:
            _exit_after(lambda: self._be_the_command(words, writing, shortcuts))
        os.close(writing)
        self._pipe = os.fdopen(reading, "rb", buffering=0)

    def _be_the_command(self, words: list[str], pipe: int, shortcuts: bool) -> int:
        output = os.open(self.log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND)
        for stream in (1, 2):
            os.dup2(output, stream)
        if shortcuts:
            _Forked.pipe = pipe
            process.subprocess = SimpleNamespace(Popen=_Forked, DEVNULL=None)
            style.rendered = lambda *_: BLANK_PICTURE
        _Announcer(pipe).install()
        return main.run(words)

    def listen(self, seconds: float = HUNG_SECONDS) -> bool:
        """Take one announcement. False if none came in this time, or the run is over."""
        if not select.select([self._pipe], [], [], max(0.0, seconds))[0]:
            if seconds >= HUNG_SECONDS:
                self.kill(with_workers=True)
                raise AssertionError(f"the run hung while {self.phase}")
            return False
        if line := self._pipe.readline().decode():
            speaker, self.phase = line.strip().split(" ", 1)
            self.speaker = int(speaker)
        return bool(line)

    def listen_for(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while self.listen(deadline - time.monotonic()):
            pass

    def is_running(self) -> bool:
        return psutil.Process(self.pid).status() != psutil.STATUS_ZOMBIE

    def workers(self) -> list[psutil.Process]:
        return list(filter(is_alive, psutil.Process(self.pid).children()))

    def kill(self, with_workers: bool) -> list[psutil.Process]:
        """Returns the workers, which must leave by themselves if they are spared."""
        workers = self.workers()
        os.kill(self.pid, signal.SIGKILL)
        for each in workers * with_workers:
            with suppress(psutil.NoSuchProcess):
                each.kill()
        self._reap()
        return workers

    def finish(self) -> int:
        while self.listen():
            pass
        return self._reap()

    def _reap(self) -> int:
        code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self._pipe.close()
        return code


def is_alive(each: psutil.Process) -> bool:
    try:
        return each.is_running() and each.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
