"""A sweep dealt into shards, each of which is one job of a launcher such as Slurm's.

Jobs write to the store under `out`, which must be on a shared disk. The table is built from the
store, so whatever a cancelled job finished is kept.
"""

import shutil
import subprocess
import sys
import threading
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from probegap.model.errors import InputError
from probegap.runner import plugins
from probegap.runner.jobs import Job
from probegap.runner.pool import Pool
from probegap.runner.signals import stop_on_signals
from probegap.runner.store import Store

DEFAULT_JOBS = 16
POLL_SECONDS = 2.0


@dataclass(frozen=True)
class Shards:
    """What the launcher runs. Each job's config says which `shard` is its own."""

    store: Store
    plugins: list[str]
    shards: list[list[Job]]
    cores: int

    def __call__(self, config: Mapping[str, Any]) -> None:
        with stop_on_signals() as stop:
            plugins.load(self.plugins)
            pool = Pool(self.store, self.plugins, stop, lambda: None, lambda _: None)
            pool.run(self.shards[config["shard"]], self.cores, self.cores)


class Launcher(Protocol):
    on_slurm: bool
    jobs: int | None
    cores_a_job: int

    def launch(self, task: Shards, name: str, logs: Path) -> None:
        """Run every shard as a job of this name, and wait for them."""


def _queued(name: str) -> bool | None:
    """None if Slurm does not answer. Without accounting, submitit never sees a job vanish."""
    listing = subprocess.run(["squeue", "-h", f"--name={name}"], capture_output=True, check=False)
    return None if listing.returncode else bool(listing.stdout.strip())


def run(
    launcher: Launcher,
    jobs: list[Job],
    store: Store,
    plugin_names: list[str],
    stop: threading.Event,
    poll: Callable[[], object],
) -> None:
    count, on_slurm = min(len(jobs), launcher.jobs or DEFAULT_JOBS), launcher.on_slurm
    if on_slurm and not shutil.which("sbatch"):
        raise InputError("the Slurm launcher needs sbatch, which is not on PATH")
    name = f"probegap-{uuid.uuid4().hex[:8]}"
    logs = store.root / "launcher" / name
    task = Shards(store, plugin_names, [jobs[i::count] for i in range(count)], launcher.cores_a_job)
    errors: list[BaseException] = []

    def launch() -> None:
        try:
            launcher.launch(task, name, logs)
        except Exception as error:
            errors.append(error)

    def was_submitted() -> bool:
        return any(logs.rglob("*_submitted.pkl"))

    launching = threading.Thread(target=launch, daemon=True)
    launching.start()
    submitted = False
    while not stop.wait(POLL_SECONDS):
        poll()
        queued = on_slurm and _queued(name)
        if not queued and (
            not launching.is_alive() or (on_slurm and submitted and queued is not None)
        ):
            break
        submitted = submitted or bool(queued) or was_submitted()
    if on_slurm and stop.is_set():
        while launching.is_alive() and not was_submitted():  # Else it would submit after we cancel.
            launching.join(0.1)
        subprocess.run(["scancel", f"--name={name}"], check=False)
    for error in errors:
        cause = (str(error).strip() or type(error).__name__).splitlines()[0]
        print(f"A job ended badly: {cause} (logs: {logs})", file=sys.stderr)
