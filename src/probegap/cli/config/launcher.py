"""Running the shards of a sweep through a Hydra launcher, such as submitit's for Slurm."""

from copy import deepcopy
from pathlib import Path

from hydra.core.config_store import ConfigStore
from omegaconf import read_write

from probegap.cli.config import spelling
from probegap.cli.config.composing import as_input_errors, resolved, run_hydra
from probegap.cli.config.request import Request
from probegap.runner.cluster import Shards

LOCAL = ("JoblibLauncher", "BasicLauncher")


class HydraLauncher:
    def __init__(self, request: Request) -> None:
        self._config, self.jobs = request.config, request.given_workers
        self.on_slurm = request.hydra["launcher._target_"].endswith("SlurmLauncher")
        with as_input_errors():
            self.cores_a_job: int = resolved(request.config, "hydra.launcher.cpus_per_task") or 1

    def launch(self, task: Shards, name: str, logs: Path) -> None:
        """This is an ordinary Hydra multirun, over nothing but the number of the shard."""
        config, folder = deepcopy(self._config), spelling.literal(str(logs))
        with read_write(config.hydra):
            config.hydra.sweep.dir = folder
        launcher = resolved(config, "hydra.launcher") | ({"name": name} if self.on_slurm else {})
        replaced = {"launcher": None, "hydra_logging": "none", "job_logging": "none"}
        multirun = {
            "defaults": ["_self_", *({f"override hydra/{k}": v} for k, v in replaced.items())],
            "shard": None,
            "hydra": {"launcher": spelling.literal(launcher), "sweep": {"dir": folder}},
        }
        ConfigStore.instance().store(name, multirun)
        run_hydra(task, None, name, ["--multirun", f"shard=range(0,{len(task.shards)})"])


def launcher_of(request: Request) -> HydraLauncher | None:
    """None where the work stays on this machine, under our own supervision."""
    return None if request.hydra["launcher._target_"].endswith(LOCAL) else HydraLauncher(request)
