"""Kill a sweep at random moments, fill its disk, and check that it always resumes to one table.

Each round starts a sweep in an empty folder, disturbs it and its resumptions several times, and
lets it finish. The seed fixes what is aimed at; where exactly a kill lands is up to the scheduler.
The disk is a small tmpfs in a user namespace, which needs Linux but no privileges.
"""

import argparse
import gc
import os
import pkgutil
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import numba
import pandas as pd
import psutil
from soak_run import PHASES, Run, is_alive

import probegap
from probegap.cli import main as command

# The soft optimum is skipped at 30 items, so `bound` joins there.
SWEEP = [
    "-m", "generator=jobs", "n=5,30", "budget=1", "instances=6", "workers=2", "trials=200",
    "solvers.names=[greedy,best_set,adaptive_soft]", "solvers.standby=[bound]",
    "evaluation=monte_carlo",
]  # fmt: skip
WORKER, MAIN, EVERYTHING, DISK = HARMS = ("A worker", "The main process", "Both", "Full disk")
WITH_WORKERS = PHASES[2:7]
HARMS_A_ROUND = 8
FAITHFUL_SHARE = 0.1  # Of rounds that take no shortcuts.
DISK_SIZE = "16m"


@dataclass(frozen=True)
class Aim:
    harm: str
    phase: str
    repeat: int  # How many announcements of the phase to let pass.
    delay: float


class Soak:
    def __init__(self, scratch: Path) -> None:
        self.disk, self.log = scratch / "disk", scratch / "output.txt"
        self.out, self.kernels = self.disk / "out", self.disk / "kernels"
        self.landed, self.rounds, self.refusals = Counter[tuple[str, str]](), 0, 0
        self.orphans: list[psutil.Process] = []
        undisturbed = scratch / "undisturbed"
        words = [sys.executable, "-m", "probegap", *SWEEP, f"out={undisturbed}"]
        subprocess.run(words, check=True, capture_output=True)
        self.table, self.files = _table_in(undisturbed), _files_in(undisturbed)
        _load_all_but_kernels(undisturbed)
        self.spans = self._spans_of_phases()

    @property
    def kills(self) -> int:
        return sum(count for (harm, _), count in self.landed.items() if harm != DISK)

    def _start(self, shortcuts: bool = True) -> Run:
        return Run([*SWEEP, f"out={self.out}"], self.log, shortcuts)

    def _forget_a_kernel(self, rng: random.Random) -> None:
        rng.choice(sorted(self.kernels.rglob("*.nbi"))).unlink()

    def _spans_of_phases(self) -> dict[str, list[float]]:
        """The seconds from each announcement of a phase to the next of any."""
        self._forget_a_kernel(random.Random(0))
        run, heard, spans = self._start(), [], defaultdict(list)
        while run.listen():
            heard.append((run.phase, time.monotonic()))
        self._check_resumed(run)
        for (phase, start), (_, end) in pairwise(heard):
            spans[phase].append(end - start)
        return spans

    def _aims(self, rng: random.Random) -> list[Aim]:
        aims = []
        for phase in rng.choices(PHASES, k=HARMS_A_ROUND):
            spans = self.spans[phase]
            harm = rng.choices(HARMS, (6, 2, 1, 2) if phase in WITH_WORKERS else (0, 5, 0, 1))[0]
            # A resumed run has fewer rows to go through.
            repeat = rng.randrange(len(spans) // (3 if phase in WITH_WORKERS else 1) or 1)
            delay = 0.0 if phase.startswith("saving") else rng.uniform(0, spans[repeat])
            aims.append(Aim(harm, phase, repeat, delay))
        # Roughly in order, since no worker starts once all the rows are stored.
        return sorted(aims, key=lambda aim: PHASES.index(aim.phase) + rng.gauss(0, 1.5))

    def round(self, rng: random.Random, most_kills: int) -> None:
        shutil.rmtree(self.out)
        aims, shortcuts, run = self._aims(rng), rng.random() >= FAITHFUL_SHARE, None
        if any(aim.phase in ("compiling", "saving a kernel") for aim in aims):
            self._forget_a_kernel(rng)
        for aim in aims:
            if self.kills < most_kills:
                run = self._disturbed(run or self._start(shortcuts), aim, rng)
                with suppress(FileNotFoundError):
                    pd.read_parquet(self.out / "results.parquet")  # It is whole, or absent.
        if run:
            self._check_orderly(run.finish())
        self._check_resumed(self._start(shortcuts))
        self.rounds += 1

    def _disturbed(self, run: Run, aim: Aim, rng: random.Random) -> Run | None:
        """Returns the run if it goes on."""
        _wait_for(aim, run)
        if not run.is_running():
            self._check_orderly(run.finish())
            return None
        workers = run.workers() if run.phase in WITH_WORKERS else []
        harm = aim.harm if workers or aim.harm == DISK else MAIN
        self.landed[harm, run.phase] += 1
        if harm == WORKER:
            speaking = [each for each in workers if each.pid == run.speaker]
            with suppress(psutil.NoSuchProcess):
                rng.choice(speaking or workers).kill()
            return run
        if harm == DISK:
            self._finish_on_a_full_disk(run, spare=rng.choice((0, 0, 4096, 16384, 65536)))
        else:
            self.orphans += run.kill(with_workers=harm == EVERYTHING)
        return None

    def _finish_on_a_full_disk(self, run: Run, spare: int) -> None:
        with (self.disk / "ballast").open("wb", buffering=0) as ballast:
            ballast.write(bytes(max(0, shutil.disk_usage(self.disk).free - spare)))
        self._check_orderly(run.finish())
        self.refusals += "No space left" in self.log.read_text()
        (self.disk / "ballast").unlink()

    def _check_orderly(self, code: int) -> None:
        said = self.log.read_text()
        assert code in (0, 1) and "Traceback" not in said, f"exit code {code}\n{said}"

    def _check_resumed(self, run: Run) -> None:
        assert run.finish() == 0, self.log.read_text()
        pd.testing.assert_frame_equal(_table_in(self.out), self.table, check_exact=True)
        assert not (odd := _files_in(self.out) ^ self.files), f"missing or left over: {odd}"
        deadline = time.monotonic() + 10
        while any(map(is_alive, self.orphans)):
            assert time.monotonic() < deadline, "a worker outlived its run"
            time.sleep(0.05)
        self.orphans.clear()

    def report(self) -> str:
        lines = [["Phase", *HARMS], ["---"] * (1 + len(HARMS))]
        lines += [[p.capitalize(), *(str(self.landed[h, p]) for h in HARMS)] for p in PHASES]
        return "".join(f"| {' | '.join(line)} |\n" for line in lines) + (
            f"\n{self.kills} kills and {self.landed.total() - self.kills} full disks, of which "
            f"{self.refusals} stopped a run. All {self.rounds} rounds ended in the same table."
        )


def _wait_for(aim: Aim, run: Run) -> None:
    """Until the moment aimed at, or the first after it if the run has no such moment."""
    passed = 0
    ends = [PHASES.index(stage) for stage in ("starting a worker", "building the table", "drawing")]
    too_late = min((end for end in ends if end > PHASES.index(aim.phase)), default=len(PHASES))
    while run.listen() and PHASES.index(run.phase) < too_late:
        passed += run.phase == aim.phase
        if passed > aim.repeat:
            break
    run.listen_for(aim.delay)


def _table_in(folder: Path) -> pd.DataFrame:
    return probegap.read_results(folder).drop(columns="seconds")


def _files_in(folder: Path) -> set[Path]:
    return {file.relative_to(folder) for file in folder.rglob("*") if file.is_file()}


def _load_all_but_kernels(finished: Path) -> None:
    """So that a forked run starts at once, and still reads and writes the cache of kernels."""
    for module in pkgutil.walk_packages(probegap.__path__, "probegap."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    numba.njit(lambda: 0)()
    with redirect_stdout(None):
        assert command.run(["task=report", f"out={finished}"]) == 0
    gc.freeze()
    gc.set_threshold(100_000)


def _again_on_a_small_disk() -> int:
    """The mount is seen only inside the new namespace, and goes away with it."""
    with tempfile.TemporaryDirectory(prefix="probegap-soak-") as scratch:
        disk = Path(scratch, "disk")
        disk.mkdir()
        mount = f'mount -t tmpfs -o size={DISK_SIZE} soak "$0" && exec "$@"'
        inside = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", mount, str(disk)]
        return subprocess.call(
            [*inside, sys.executable, *sys.argv, f"--scratch={scratch}"],
            env=os.environ | {"NUMBA_CACHE_DIR": str(disk / "kernels"), "OMP_NUM_THREADS": "1"},
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scratch", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.scratch:
        return _again_on_a_small_disk()
    assert (options.scratch / "disk").is_mount(), "only a disk of our own may be filled"
    soak = Soak(options.scratch)
    while soak.kills < options.kills:
        soak.round(random.Random(f"{options.seed} {soak.rounds}"), options.kills)
        print(f"Round {soak.rounds}: {soak.kills} kills so far", file=sys.stderr)
    print(soak.report())
    return 0


if __name__ == "__main__":
    sys.exit(main())
