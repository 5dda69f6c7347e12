"""A sweep on a real one-node Slurm. It needs root, slurmctld, slurmd, slurm-client and munge."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from support import ROOT
from support.commands import command, run, stable, wait_for

pytestmark = pytest.mark.slurm

SWEEP = [
    "-m",
    f"plugins=[{ROOT / 'tests' / 'support' / 'troublemakers.py'}]",
    "generator=bernoulli",
    "problem=knapsack",
]
SWEEP += ["n=5", "budget=1,2", "instances=8", "solvers=[slow,best_set,adaptive_soft]"]
ON_SLURM = ["hydra/launcher=submitit_slurm", "hydra.launcher.partition=main", "workers=4"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def says(*words):
    return subprocess.run(words, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def cluster():
    absent = [
        name for name in ("munged", "slurmctld", "slurmd", "sbatch") if not shutil.which(name)
    ]
    assert not absent and os.geteuid() == 0, (
        "run as root, after: apt-get install slurmctld slurmd slurm-client munge"
    )
    with tempfile.TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:
        folder, host = Path(name), socket.gethostname().split(".")[0]
        folder.chmod(0o755)
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o400)
        settings = {
            "ClusterName": "test", "SlurmctldHost": f"{host}(127.0.0.1)", "SlurmUser": "root",
            "SlurmctldPort": free_port(), "SlurmdPort": free_port(), "KillWait": 5,
            "AuthInfo": f"socket={folder}/munge.sock", "StateSaveLocation": folder / "state",
            "SlurmdSpoolDir": folder / "spool", "SlurmctldPidFile": folder / "ctld.pid",
            "SlurmdPidFile": folder / "d.pid", "ProctrackType": "proctrack/linuxproc",
            "TaskPlugin": "task/none", "SelectType": "select/cons_tres",
            "SelectTypeParameters": "CR_CPU",
            "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
            "SlurmdParameters": "config_overrides",
            "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000",
            "PartitionName": "main Nodes=ALL Default=YES State=UP",
        }  # fmt: skip
        (folder / "slurm.conf").write_text(
            "".join(f"{key}={value}\n" for key, value in settings.items())
        )
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        files = {
            "key-file": "key",
            "socket": "munge.sock",
            "pid-file": "munge.pid",
            "seed-file": "seed",
        }
        daemons = [
            subprocess.Popen(
                ["munged", "-F", "-f", *(f"--{k}={folder / v}" for k, v in files.items())]
            )
        ]
        try:
            wait_for((folder / "munge.sock").exists)
            daemons += [subprocess.Popen([daemon, "-D"]) for daemon in ("slurmctld", "slurmd")]
            wait_for(lambda: "idle" in says("sinfo", "-h"))
            yield
        finally:
            says("scancel", "--user=root")
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(30)


def test_slurm_gives_the_local_table_after_a_cancelled_job(cluster, tmp_path, monkeypatch):
    monkeypatch.setenv("NOTES", str(tmp_path))
    notes, out = tmp_path / "notes.txt", tmp_path / "on slurm"
    run(*SWEEP, f"out={tmp_path / 'local'}")
    notes.write_text("")

    monkeypatch.setenv("NAP", "2")
    first = subprocess.Popen(
        command(*SWEEP, *ON_SLURM, f"out={out}"), stderr=subprocess.PIPE, text=True
    )
    wait_for(lambda: len(notes.read_text().splitlines()) >= 3)
    for state in ("PENDING", "RUNNING"):
        says("scancel", says("squeue", "-h", "-r", f"--states={state}", "-o", "%i").split()[0])
    assert "Traceback" not in first.communicate(timeout=240)[1] and first.returncode == 1
    broken = stable(out)
    lost = ((broken.status == "failed") & (broken.solver == "slow")).sum()
    assert 4 < lost < 16 and len(broken) == 48

    notes.write_text("")
    monkeypatch.setenv("NAP", "0")
    run(*SWEEP, *ON_SLURM, f"out={out}")
    pd.testing.assert_frame_equal(stable(out), stable(tmp_path / "local"), check_exact=True)
    assert len(notes.read_text().splitlines()) == lost
