"""Whole commands on small inputs, against importing the libraries. Run it alone."""

import os
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import hardware

ROOT, REPEATS = Path(__file__).parent.parent, 5
IMPORTS = ["-c", "import numpy, pandas, matplotlib, hydra, joblib"]
README = (ROOT / "README.md").read_text().replace("\\\n", "")
COMMANDS = {
    "The README's sweep": re.search(r"run.py (-m .*)", README)[1],
    "The README's run on samples, with signals": re.search(r"run.py (samples=.*) out=", README)[1],
    "Samples with no signals": "samples=examples/runtimes.csv problem=min_element budget=2",
    "The README's Pandora's box": re.search(r"run.py (instance=.*) out=", README)[1],
    "6 jobs at two budgets": "-m generator=uniform problem=completion_time n=6 budget=2,3",
    "A spanning tree of 8 items": "generator=uniform problem=spanning_tree n=8 budget=3",
    "A makespan of 6 jobs": "generator=uniform problem=makespan n=6 budget=3",
}
WARM_TARGET, COLD_TARGET = 3, 6


def seconds(arguments: list[str], kernels: str) -> tuple[float, float]:
    """Until the first line is printed, and until the command ends."""
    start, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": kernels}
    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=ROOT,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as running:
        running.stdout.readline()
        first_line = time.perf_counter() - start
        running.stdout.read()
    if running.returncode:
        raise RuntimeError(f"{arguments} ended with {running.returncode}")
    return first_line, time.perf_counter() - start


def one_turn(words: str, kernels: str | None) -> tuple[float, float, float]:
    """The imports, the answer and the whole command. With no kernels, their cache is empty."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryDirectory() as empty:
        command = ["run.py", *shlex.split(words), f"out={out}"]
        return seconds(IMPORTS, empty)[1], *seconds(command, kernels or empty)


def main() -> int:
    print(f"{hardware()}\n\n| Command | Kernels | Answer | Whole | Imports | Ratio | Target |")
    print("| --- " * 7 + "|")
    missed = 0
    for name, words in COMMANDS.items():
        with tempfile.TemporaryDirectory() as kept:
            one_turn(words, kept)
            for state, kernels, target in (
                ("warm", kept, WARM_TARGET),
                ("cold", None, COLD_TARGET),
            ):
                turns = [one_turn(words, kernels) for _ in range(REPEATS)]
                imports, answer, whole = map(statistics.median, zip(*turns, strict=True))
                ratio = statistics.median(turn[2] / turn[0] for turn in turns)
                missed += ratio > target
                print(
                    f"| {name} | {state} | {answer:.1f} s | {whole:.1f} s | {imports:.1f} s "
                    f"| {ratio:.1f}× | {target}×{', **missed**' * (ratio > target)} |",
                    flush=True,
                )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
