"""Waiting for, requeueing and cancelling jobs, with scripts in place of Slurm's commands."""

import os
import signal
import subprocess
import threading
from dataclasses import dataclass, field, replace
from itertools import pairwise

import pytest

from probegap.cli.expansion import Expansion
from probegap.measuring.rows import Row
from probegap.model.rules import Terms
from probegap.runner import cluster, queues
from probegap.runner.jobs import RowStep, subject_of
from probegap.runner.process import WorkerProcess
from probegap.runner.store import Entry, Store
from support import ROOT
from support.commands import request_of, wait_for

PLUGIN = str(ROOT / "tests" / "support" / "troublemakers.py")
# It gives the first answer that is left. The job is in a hidden partition.
SQUEUE = """
answer=$(head -n 1 answers); sed -i 1d answers
[ "$answer" = fails ] && { echo 'Socket timed out' >&2; exit 1; }
case "$answer $SQUEUE_PARTITION $*" in "busy  "*--all*) echo 7_1;; esac
"""


@pytest.fixture
def slurm(write, tmp_path, monkeypatch):
    scripts = {"sbatch": "", "squeue": SQUEUE, "scancel": 'echo "$*" > cancelled'}
    for name, script in scripts.items():
        write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("SQUEUE_PARTITION", "another")
    return lambda *answers: write("answers", "".join(f"{answer}\n" for answer in answers))


@dataclass
class Launcher:
    """It submits, and then ends as submitit does when the first job fails, or it never ends."""

    on_slurm: bool = True
    fails: bool = True
    submit: object = lambda logs: (logs / "7_submitted.pkl").touch()
    jobs: int = 1
    cores_a_job: int = 1
    thread: threading.Thread | None = None
    submitted: threading.Event = field(default_factory=threading.Event)

    def launch(self, task, name, logs):
        self.name, self.thread = name, threading.current_thread()
        logs.mkdir(parents=True)
        self.submit(logs)
        self.submitted.set()
        if self.fails:
            raise RuntimeError("the first job failed")
        threading.Event().wait()


class Clock(threading.Event):
    """A `stop` whose waits take no real time."""

    def __init__(self, launcher):
        super().__init__()
        self.launcher, self.now = launcher, 0.0

    def wait(self, seconds):
        self.launcher.submitted.wait()
        if self.launcher.fails:
            self.launcher.thread.join()
        self.now += seconds
        assert self.now < 3600, "it waits for ever"
        return self.is_set()


def job_of(*words):
    (unit,) = Expansion(request_of(f"plugins=[{PLUGIN}]", "generator=jobs", *words)).units()
    return unit.job()


@pytest.fixture(scope="module")
def job():
    return Expansion(request_of("generator=jobs", "budget=1", "solvers=[none]")).units()[0].job()


@pytest.fixture
def polls(job, tmp_path):
    def times_of_polls(launcher, on_poll=lambda stop: None):
        stop, times = Clock(launcher), []

        def poll():
            times.append(stop.now)
            on_poll(stop)

        cluster.run(launcher, [job], Store(tmp_path), [], stop, poll)
        return times

    return times_of_polls


@pytest.mark.parametrize("fails", [True, False])
def test_the_wait_ends_only_when_squeue_shows_no_job(fails, slurm, polls, capsys):
    slurm("fails", "busy", "fails", "fails", "busy", "empty")
    assert len(polls(Launcher(fails=fails))) == 6
    assert capsys.readouterr().err.count("squeue failed (Socket timed out)") == 2


def test_a_silent_slurm_is_not_waited_for_if_no_work_can_be_running(slurm, polls, job, tmp_path):
    slurm(*["fails"] * 100)
    assert len(polls(Launcher(submit=lambda logs: None))) == 1
    Store(tmp_path).save(job.key, {step: Entry(Row(*subject_of(step), "ok")) for step in job.steps})
    assert len(polls(Launcher())) == 1


def test_polls_grow_rarer_up_to_a_minute(slurm, polls):
    slurm(*["busy"] * 14)
    gaps = [later - earlier for earlier, later in pairwise(polls(Launcher(fails=False)))]
    assert gaps == sorted(gaps) and gaps[0] <= 2 and gaps[-2:] == [60, 60]


def test_ctrl_c_cancels_the_jobs_by_name_or_says_how(slurm, polls, write, tmp_path, capsys):
    slurm("busy", "busy")
    polls(launcher := Launcher(fails=False), Clock.set)
    assert (tmp_path / "cancelled").read_text() == f"--name={launcher.name}\n"
    write("bin/scancel", "#!/bin/sh\nexit 1\n")
    polls(launcher := Launcher(fails=False), Clock.set)
    assert f"try scancel --name={launcher.name}" in capsys.readouterr().err


def test_local_jobs_are_waited_for_until_ctrl_c_ends_them(polls):
    started, asked = [], []

    def submit(_logs):
        for name in (queues.LOCAL_CONTROLLER, "a bystander"):
            script = "trap '' TERM; echo; read line"
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            started.append(subprocess.Popen(["sh", "-c", script, name], **pipes))
            started[-1].stdout.readline()

    def interrupt_at_the_third(stop):
        asked.append(stop.now)
        if len(asked) == 3:
            stop.set()

    try:
        polls(Launcher(on_slurm=False, submit=submit), interrupt_at_the_third)
        controller, bystander = started
        assert len(asked) == 3 and bystander.poll() is None
        assert controller.wait(30) == -signal.SIGKILL
    finally:
        for process in started:
            process.communicate()


def test_a_requeued_job_goes_on_from_its_stored_rows(tmp_path, monkeypatch):
    """One instance was stopped among its planned rows, and one before its standby solver joined."""
    monkeypatch.setenv("NOTES", str(tmp_path))
    halfway, store = job_of("n=3", "budget=[1,2,3]", "solvers=[slow]"), Store(tmp_path)
    optimum = RowStep(Terms(5.0), "adaptive_soft")
    waiting = replace(halfway, key="other", steps=[optimum], standby=("slow",))
    store.save(
        halfway.key, {step: Entry(Row(*subject_of(step), "ok")) for step in halfway.steps[:2]}
    )
    store.save(waiting.key, {optimum: Entry(Row(*subject_of(optimum), "skipped"))})
    for _ in range(2):
        cluster.Shards(store, [PLUGIN], [[halfway, waiting]], cores=1)({"shard": 0})
        notes = (tmp_path / "notes.txt").read_text().splitlines()
        assert [line.split()[-1] for line in notes] == ["3.0", "5.0"]


def test_the_warning_before_a_requeue_does_not_fail_the_running_row(job, tmp_path):
    worker = WorkerProcess(([], 1, False), tmp_path)
    try:
        wait_for(worker.receive)
        worker.process.send_signal(signal.SIGUSR2)
        worker.send(job)
        wait_for(lambda: "rows" in (worker.receive() or ()))
    finally:
        worker.end()


def test_a_job_leaves_sigterm_to_its_launcher_and_finishes_every_row(tmp_path, monkeypatch):
    """Slurm sends SIGTERM to every process of a job before it asks for a requeue."""
    monkeypatch.setenv("NOTES", str(tmp_path))
    monkeypatch.setenv("NAP", "0.3")
    job, store = job_of("n=3", "budget=[1,2,3]", "solvers=[slow]"), Store(tmp_path)
    bypassed, notes = [], tmp_path / "notes.txt"

    def terminate_all():
        worker = wait_for(lambda: notes.exists() and notes.read_text().split())[0]
        for process in (int(worker), os.getpid()):
            os.kill(process, signal.SIGTERM)

    before = signal.signal(signal.SIGTERM, lambda *_: bypassed.append(True))
    try:
        threading.Thread(target=terminate_all).start()
        cluster.Shards(store, [PLUGIN], [[job]], cores=1)({"shard": 0})
    finally:
        signal.signal(signal.SIGTERM, before)
    assert bypassed and [entry.row.status for entry in store.load(job.key).values()] == ["ok"] * 3


def test_a_launcher_never_sees_a_percent_sign_of_the_users(slurm, job, tmp_path):
    slurm("empty")
    given, root = [], tmp_path / "50%j" / ".probegap"
    launcher = Launcher(submit=lambda logs: given.append((str(logs), logs.resolve())))
    cluster.run(launcher, [job], Store(root), [], Clock(launcher), lambda: None)
    assert "%" not in given[0][0] and given[0][1].is_relative_to(root)
    assert not list(tmp_path.glob(".probegap*"))
