"""Every problem and solver at ten times its usual size, against what the cost model predicted.

A row's prediction is all the work that it asked leave for, and all the shares of its time that it
planned to fill. It lists each row that takes three times as long, or runs past its limit.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest import mock

from harness import hardware

import probegap
from probegap.evaluate.scorer import Scorer
from probegap.problems import PROBLEMS
from probegap.runtime import cost
from probegap.solvers import SOLVERS, time_shares
from probegap.solvers.case import Case

# The usual sizes are 8 items for the exact solvers, and 200 for the others.
SIZES, LIMIT = (80, 2_000), 5.0
FACTOR, NOTICEABLE = 3, 1.0  # A row that is done within a second keeps nobody waiting.


@contextmanager
def predictions() -> Iterator[list[float]]:
    found: list[float] = []
    noted: list[tuple[Any, str, Callable[..., float]]] = [
        (Case, "require", lambda result, case, work, *_: work.seconds),
        (Scorer, "require", lambda result, scorer, seconds, *_: seconds),
        (time_shares, "seconds_for", lambda result, *_: result),
        (cost, "how_many", lambda result, seconds, each, *_: result * each),
    ]

    def noting(function: Callable[..., Any], seconds: Callable[..., float]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            result = function(*arguments, **keywords)
            found.append(seconds(result, *arguments))
            return result

        return call

    with ExitStack() as patches:
        for owner, name, seconds in noted:
            patches.enter_context(
                mock.patch.object(owner, name, noting(getattr(owner, name), seconds))
            )
        yield found


def late_rows(problem: str, generator: str, n: int, solvers: list[str]) -> Iterator[str | None]:
    """One entry for each row that applies: its line if it was late, and otherwise None."""
    try:
        instance = probegap.generate(generator, problem=problem, n=n)
    except probegap.InputError as error:
        print(f"Left out {problem} at {n:,} items: {error}", file=sys.stderr)
        return
    for solver in solvers:
        with predictions() as found:
            row = probegap.measure(instance, n // 5, [solver], time_limit=LIMIT).iloc[0]
        if row.status == "skipped" and row.detail.startswith("does not apply"):
            continue
        predicted = min(sum(found), LIMIT)
        is_late = row.status == "failed" or row.seconds > max(FACTOR * predicted, NOTICEABLE)
        cells = problem, generator, f"{n:,}", solver, row.status, f"{predicted:.2g} s"
        yield f"| {' | '.join(cells)} | {row.seconds:.2g} s |" if is_late else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS.entries))
    parser.add_argument("--generator", default="heavy_tailed")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    parser.add_argument("--solvers", nargs="+", default=list(SOLVERS.entries))
    given, rows = parser.parse_args(), []
    print(f"{hardware()}\n\n| Problem | Generator | Items | Solver | Status | Predicted | Took |")
    print("| --- " * 7 + "|")
    for problem in given.problems:
        for n in given.sizes:
            for line in late_rows(problem, given.generator, n, given.solvers):
                rows.append(line)
                print(f"{line}\n" * bool(line), end="", flush=True)
    late = sum(map(bool, rows))
    print(f"\n{late} of {len(rows)} rows were late.")
    return int(late > 0)


if __name__ == "__main__":
    sys.exit(main())
