"""Shards of a sweep as jobs of a Hydra launcher, such as Slurm through submitit.

Jobs write to the store under `out`, which must be on a shared disk. The table is built from the
store, so whatever a cancelled job finished is kept.
"""

import shutil
import subprocess
import sys
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass

from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict

from probegap.cli import plugins
from probegap.cli.config import Request, shipped
from probegap.cli.jobs import Job
from probegap.cli.pool import Pool, stop_on_signals
from probegap.cli.store import Store
from probegap.model.errors import InputError

DEFAULT_JOBS = 16
POLL_SECONDS = 2.0


def is_local(request: Request) -> bool:
    return request.hydra.hydra.launcher._target_.endswith(("JoblibLauncher", "BasicLauncher"))


@dataclass(frozen=True)
class _Shards:
    store: Store
    plugins: list[str]
    shards: list[list[Job]]
    cores: int

    def __call__(self, config: DictConfig) -> None:
        with stop_on_signals() as stop:
            plugins.load(self.plugins)
            Pool(self.store, self.plugins, stop, lambda: None).run(
                self.shards[config.shard], self.cores, self.cores
            )


def _queued(name: str) -> bool | None:
    """None if Slurm does not answer. Without accounting, submitit never sees a job vanish."""
    listing = subprocess.run(["squeue", "-h", f"--name={name}"], capture_output=True, check=False)
    return None if listing.returncode else bool(listing.stdout.strip())


def run(
    request: Request,
    jobs: list[Job],
    store: Store,
    stop: threading.Event,
    poll: Callable[[], object],
) -> None:
    from hydra._internal.callbacks import Callbacks

    count, config = min(len(jobs), request.given_workers or DEFAULT_JOBS), request.hydra
    name, logs = f"probegap-{uuid.uuid4().hex[:8]}", store.root / "launcher"
    on_slurm = config.hydra.launcher._target_.endswith("SlurmLauncher")
    if on_slurm and not shutil.which("sbatch"):
        raise InputError("the Slurm launcher needs sbatch, which is not on PATH")
    with open_dict(config):
        config.hydra.sweep.dir = str(logs / name)
        if on_slurm:
            config.hydra.launcher.name = name
    config.hydra.overrides.hydra += [f'hydra.sweep.dir="{logs / name}"', "hydra.job.chdir=false"]
    cores = config.hydra.launcher.get("cpus_per_task") or 1
    task = _Shards(store, request.single("plugins"), [jobs[i::count] for i in range(count)], cores)
    with initialize_config_dir(str(shipped("conf")), version_base="1.3", job_name="probegap"):
        context = HydraContext(GlobalHydra.instance().config_loader(), Callbacks(config))
    launcher = Plugins.instance().instantiate_launcher(context, task, config)
    errors: list[BaseException] = []

    def launch() -> None:
        try:
            for result in launcher.launch([[f"+shard={i}"] for i in range(count)], 0):
                _ = result.return_value  # Reading it raises what the job raised.
        except Exception as error:
            errors.append(error)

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
        submitted = submitted or bool(queued) or any((logs / name).rglob("*_submitted.pkl"))
    if on_slurm and stop.is_set():
        subprocess.run(["scancel", f"--name={name}"], check=False)
    for error in errors:
        print(
            f"A job ended badly: {str(error).strip().splitlines()[0]} (logs: {logs / name})",
            file=sys.stderr,
        )
