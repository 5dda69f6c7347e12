"""Speed and memory against the targets. Run it alone: python benchmarks/speed.py [GROUP ...]"""

import argparse
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import peers
from harness import apart, hardware, peak_gib, timed

import probegap

OPTIMA, SET_AND_HARD = ["adaptive_hard", "adaptive_soft"], ["best_set", "adaptive_hard"]
RELEASE = "f19ea2b"
Line = tuple[str, str, str, bool]  # The case, what was measured, the target, and if it is met.


@dataclass(frozen=True)
class Timed:
    name: str
    make: Callable[[], probegap.Instance]
    budget: float
    solvers: list[str]
    seconds: float
    gib: float = math.inf


def jobs(n: int) -> Callable[[], probegap.Instance]:
    return partial(probegap.generate, "jobs", n=n)


def random(family: str, problem: str, n: int, **options: object) -> Callable[[], probegap.Instance]:
    return partial(probegap.generate, family, problem=problem, n=n, **options)


def lognormal_samples() -> probegap.Instance:
    import pandas as pd

    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        rng.lognormal(rng.uniform(0, 0.3, 20), rng.uniform(0.3, 1, 20), (1000, 20))
    )
    return probegap.from_samples(frame.add_prefix("host"), problem="min_element")


def ours(
    make: Callable[[], probegap.Instance], budget: float, solvers: list[str], repeats: int = 1
) -> dict:
    """Warm: the first call of a short case loads the kernels, and a long one is net of loading."""
    instance = make()
    run = partial(probegap.measure, instance, budget, solvers)
    seconds, table = timed(run)
    seconds, table = timed(run, repeats) if seconds < 10 else (table.seconds.sum(), table)
    if (table.status != "ok").any():
        raise RuntimeError(list(table.detail))
    return {"seconds": seconds, "values": list(table.value), "gib": peak_gib()}


def measured(cases: list[Timed]) -> Iterator[Line]:
    for case in cases:
        found = apart(ours, case.make, case.budget, case.solvers)
        target = f"{case.seconds:g} s" + (f", {case.gib:g} GiB" if case.gib < math.inf else "")
        shown = float(f"{found['seconds']:.2g}")  # So that 280 is not written 2.8e+02.
        met = found["seconds"] <= case.seconds and found["gib"] <= case.gib
        yield case.name, f"{shown:g} s, {found['gib']:.2f} GiB", target, met
        if "bound" in case.solvers:
            width = found["values"][0] / found["values"][1] - 1
            yield "The same: `greedy` above `bound`", f"{width:.2%}", "3%", width <= 0.03


def against(peer: dict, n: int, tolerance: float) -> tuple[dict, str]:
    own = apart(ours, jobs(n), n - 2, ["adaptive_hard"], 15)
    if not math.isclose(own["values"][0], peer["value"], rel_tol=tolerance):
        raise RuntimeError(f"the values differ: {own['values'][0]} and {peer['value']}")
    return own, f"{own['seconds']:.3g} s against {peer['build']:.3g} + {peer['solve']:.3g} s"


def quantecon(_: argparse.Namespace) -> Iterator[Line]:
    peer = apart(peers.quantecon, jobs(14)().to_dict(), 12)
    own, times = against(peer, 14, 1e-12)
    whole, alone = (peer["build"] + peer["solve"]) / own["seconds"], peer["solve"] / own["seconds"]
    yield (
        "14 jobs, budget 12, against QuantEcon's build + solve",
        f"{whole:.0f}× ({times})",
        "100×",
        whole >= 100,
    )
    yield "The same, against `backward_induction` alone", f"{alone:.0f}×", "400×", alone >= 400
    memory = f"{own['gib']:.2f} against {peer['gib']:.1f} GiB"
    yield "The same, peak memory", memory, "a tenth", own["gib"] <= peer["gib"] / 10


def storm(_: argparse.Namespace) -> Iterator[Line]:
    n, peer = 10, apart(peers.storm, jobs(10)().to_dict(), 8)
    # A job more triples the states, so a size that cannot finish in time is not started.
    while 3 * (peer["build"] + peer["solve"]) <= 120:
        larger = apart(peers.storm, jobs(n + 1)().to_dict(), n - 1)
        if larger["build"] + larger["solve"] > 120:
            break
        n, peer = n + 1, larger
    own, times = against(peer, n, 1e-9)
    ratio = (peer["build"] + peer["solve"]) / own["seconds"]
    result = f"{ratio:.0f}× ({times}); {own['gib']:.2f} against {peer['gib']:.1f} GiB"
    yield f"{n} jobs, budget {n - 2}, against Storm's build + solve", result, "equal values", True


def _one_pass() -> tuple[float, float, float]:
    from probegap.engine.table.two_point_table import table_for
    from probegap.problems import problem_of

    problem = problem_of(jobs(16)())
    space = table_for(problem.outcomes, problem.objective())
    table = np.zeros(space.cells)
    sweep = partial(space.sweep, table, 1.0, math.inf)
    sweep()
    copy = partial(np.copyto, table[: 3**16].copy(), table[: 3**16])
    # They take turns, so that a busy moment slows both.
    sweeps, copies = zip(*((timed(sweep)[0], timed(copy)[0]) for _ in range(41)), strict=True)
    return float(np.median(sweeps)), float(np.median(copies)), peak_gib()


def one_pass(_: argparse.Namespace) -> Iterator[Line]:
    sweep, copy, gib = apart(_one_pass)
    result = f"{sweep / copy:.1f}× ({sweep:.3f} s against {copy:.3f} s), {gib:.2f} GiB"
    yield (
        "One pass over 16 jobs, fill included, against `numpy.copyto`",
        result,
        "2.5×",
        sweep <= 2.5 * copy,
    )


def reach(options: argparse.Namespace) -> Iterator[Line]:
    identical = partial(probegap.generate, "probing_gain", n=1000)
    pandora = random("heavy_tailed", "max_element", 10_000, selection="probed")
    cases = [
        Timed("16 jobs, budget 8, both optima", jobs(16), 8, OPTIMA, 20),
        Timed("18 jobs, budget 9, `adaptive_soft`", jobs(18), 9, OPTIMA[1:], 180, 12),
        Timed("40 jobs, budget 4, `best_set` and `adaptive_hard`", jobs(40), 4, SET_AND_HARD, 2),
        Timed("30 jobs, budget 6, the same", jobs(30), 6, SET_AND_HARD, 30),
        Timed("100 jobs, budget 4, `adaptive_hard`", jobs(100), 4, OPTIMA[:1], 10),
        Timed("100 jobs, budget 4, `best_set`", jobs(100), 4, ["best_set"], 10),
        Timed("40 jobs, budget 8, `adaptive_hard`", jobs(40), 8, OPTIMA[:1], 240, 16),
        Timed("40 jobs, budget 8, `best_set`", jobs(40), 8, ["best_set"], 240, 16),
        Timed("20 jobs, budget 10, `adaptive_soft`", jobs(20), 10, OPTIMA[1:], 600, 16),
        Timed(("1,000 identical items, `max_element`, "
            "budget 100, both optima"), identical, 100, OPTIMA, 5),
        Timed("The same, `rounds_3`", identical, 100, ["rounds_3"], 5),
        Timed(("20 items of 1,000 samples, `min_element`, budget 3, "
            "`two_rounds`"), lognormal_samples, 3, ["two_rounds"], 20),
        Timed(("20 items of 1,000 samples, `min_element`, budget 5, "
            "`best_set` and `adaptive_hard`"), lognormal_samples, 5, SET_AND_HARD, 20),
        Timed(("10,000 items, probed `max_element`, budget "
            "100, `adaptive_soft`"), pandora, 100, OPTIMA[1:], 10),
        Timed(("1,000 jobs, budget 100, `greedy` "
            "and `bound`"), jobs(1000), 100, ["greedy", "bound"], 20),
    ]  # fmt: skip
    if options.samples:
        make = partial(probegap.from_samples, options.samples, problem="min_element")
        cases.append(
            Timed(
                "The given samples, `min_element`, budget 3, `adaptive_soft`",
                make,
                3,
                OPTIMA[1:],
                180,
            )
        )
    yield from measured(cases)


def problems(_: argparse.Namespace) -> Iterator[Line]:
    sizes = {"spanning_tree": 15, "k_median": 15, "knapsack_sizes": 8, "makespan": 8, "covering": 8}
    cases = []
    for name, n in (sizes | {"steiner_tree": 8, "tsp": 8}).items():
        make = random("uniform", name, n, outcomes=2, locations=10)
        cases.append(
            Timed(
                f"`{name}`, {n} two-point items, budget {n // 2}, both optima",
                make,
                n // 2,
                OPTIMA,
                120 if n == 15 else 60,
            )
        )
    for name, n, points in (
        ("k_median", 200, 50),
        ("makespan", 200, 50),
        ("spanning_tree", 40, 40),
    ):
        make = random("uniform", name, n, outcomes=2, locations=points)
        cases.append(
            Timed(
                f"`{name}`, {n} items, budget {n // 10}, `lp_rounding`",
                make,
                n // 10,
                ["lp_rounding"],
                60,
            )
        )
    built = partial(probegap.generate, "k_median_lower_bound", r=12, t=256)
    name = "Theorem 4.5 at r = 12, t = 256, `best_set` and `adaptive_soft`"
    yield from measured([*cases, Timed(name, built, 26, ["best_set", "adaptive_soft"], 10)])


def _lp_alone(make: Callable[[], probegap.Instance], budget: float) -> float:
    from probegap.problems import problem_of
    from probegap.solvers.paper.rounding import lp_of

    instance = make()
    return min(timed(partial(lp_of(problem_of(instance)).rounding, budget))[0] for _ in range(2))


def roundings(_: argparse.Namespace) -> Iterator[Line]:
    """The slowest of three seeds, at a budget of a fifth of the items."""
    sizes = [("heavy_tailed", name, 200) for name in ("completion_time", "makespan")]
    sizes += [
        ("clustered", name, 200) for name in ("k_median", "spanning_tree", "steiner_tree", "tsp")
    ]
    for family, name, n in [*sizes, ("heavy_tailed", "completion_time", 1000)]:
        makers, budget = [random(family, name, n, seed=seed) for seed in range(3)], n // 5
        row = max(apart(ours, make, budget, ["lp_rounding"])["seconds"] for make in makers)
        alone = max(apart(_lp_alone, make, budget) for make in makers)
        result = f"{row:.3g} s; the LP and its rounding take {alone:.2g} s"
        yield f"`{name}`, {n:,} items, budget {budget}, `lp_rounding`", result, "300 s", row <= 300


def _command(*arguments: str) -> tuple[float, float]:
    """Seconds, and the peak GiB of the process that holds the table."""
    script = "import sys; from harness import peak_gib; from probegap.cli.main import run; "
    script += "run(sys.argv[1:]); print(peak_gib())"
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-c", script, *arguments, f"out={out}"]
        seconds, done = timed(
            lambda: subprocess.run(
                command, check=True, capture_output=True, text=True, cwd=sys.path[0]
            )
        )
    return seconds, float(done.stdout.split()[-1])


def sweeps(_: argparse.Namespace) -> Iterator[Line]:
    small = ["-m", "generator=heavy_tailed", "problem=completion_time", "n=8", "budget=2,4"]
    _command(*small)
    one, two = (_command(*small, "instances=2000", f"workers={count}")[0] for count in (1, 2))
    result = f"{one / two:.2f}× ({one:.0f} s against {two:.0f} s)"
    yield "A sweep of 4,000 small cases, two workers against one", result, "1.7×", one >= 1.7 * two
    (few, few_gib), (many, many_gib) = (
        _command(*small, f"instances={count}") for count in (500, 5000)
    )
    result = (
        f"{many / few:.1f}× ({many:.0f} s against {few:.0f} s); "
        f"{many_gib:.2f} against {few_gib:.2f} GiB"
    )
    yield "10,000 cases against 1,000", result, "about 10×", many <= 11 * few
    seconds = timed(
        lambda: subprocess.run(
            [sys.executable, "-m", "probegap", "--help"], check=True, capture_output=True
        ),
        5,
    )[0]
    yield "`--help`", f"{seconds:.2f} s", "1 s", seconds <= 1


def _command_of(commit: str, folder: str) -> list[str]:
    """That commit's source, on the libraries that are installed here."""
    files = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parent.parent)
    subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
    return ["env", f"PYTHONPATH={folder}/src", sys.executable, "-m", "probegap"]


def earlier(options: argparse.Namespace) -> Iterator[Line]:
    """Sweeps of 4,000 small cases against another release's command, taking turns with it."""
    with tempfile.TemporaryDirectory() as folder:
        yield from _against([options.earlier] if options.earlier else _command_of(RELEASE, folder))


def _against(release: list[str]) -> Iterator[Line]:
    sweeps = {
        "one family": "generator=heavy_tailed problem=completion_time n=8 instances=2000",
        "20 pairs of options": "generator=heavy_tailed,uniform,bernoulli,rare_events n=5 "
        "problem=max_element,min_element,knapsack,completion_time,covering instances=100",
    }
    programs = (release, [sys.executable, "-m", "probegap"])

    def seconds(program: list[str], words: str) -> float:
        with tempfile.TemporaryDirectory() as out:
            command = [*program, "-m", *words.split(), "budget=2,4", f"out={out}"]
            return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]

    for name, words in sweeps.items():
        for program in programs:  # This compiles the kernels, as only a long sweep does.
            seconds(program, words)
        old, new = np.median([[seconds(p, words) for p in programs] for _ in range(3)], axis=0)
        result = f"{old / new:.2f}× as fast ({new:.0f} s against {old:.0f} s)"
        yield f"4,000 small cases in {name}, against the release", result, "2×", old >= 2 * new


def main() -> int:
    groups = {
        group.__name__: group
        for group in (quantecon, one_pass, storm, reach, problems, roundings, sweeps, earlier)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(groups)}; all by default")
    parser.add_argument("--samples", help="a file of latency samples, for one more case in reach")
    parser.add_argument("--earlier", help=f"a probegap command as the peer, in place of {RELEASE}")
    options, missed = parser.parse_args(), 0
    print(f"{hardware()}\n\n| Case | Measured | Target |\n| --- | --- | --- |")
    for name in options.groups or groups:
        for case, result, target, met in groups[name](options):
            print(f"| {case} | {result} | {target}{'' if met else ', **missed**'} |", flush=True)
            missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
