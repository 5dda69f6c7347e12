"""Instances with tests: their reach, and pyAgrum's influence diagrams as a check and a peer.

The diagram has one decision for each probe that the budget buys, then a reading that depends on
it, and a last decision that picks an item. It stops if the two values differ.
"""

import argparse
import itertools
import multiprocessing
import resource
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import probegap

PEER_SECONDS, PEER_BYTES = 120, 12 * 2**30
SIZES = [(3, 2), (4, 3), (5, 3), (5, 4), (6, 4), (8, 4), (6, 5), (7, 5), (8, 5)]  # Items, budget.
KNOWN = Path(__file__).parent.parent / "known"


def random_instance(
    items: int, tests: int, copies: int, readings: int, outcomes: int, hidden: bool = True
) -> probegap.Instance:
    data = probegap.generate("uniform", problem="max_element", n=items, outcomes=outcomes).to_dict()
    rng = np.random.default_rng(0)
    data["tests"] = [
        {"name": f"{item['name']}-{at}", "of": item["name"], "copies": copies}
        | {"likelihoods": rng.dirichlet(np.ones(readings), len(item["values"]))}
        for item in data["items"]
        for at in range(tests)
    ]
    data["items"] = [item | {"hidden": hidden} for item in data["items"]]
    return probegap.from_dict(data)


def by_pyagrum(instance: probegap.Instance, budget: int, price: float = 0.0) -> float:
    """For hidden items, whose every test has at least `budget` copies and as many readings."""
    import pyagrum as gum

    tests = list({(test.of, test.likelihoods.tobytes()): test for test in instance.tests}.values())
    diagram, readings = gum.InfluenceDiagram(), len(tests[0].probs)
    states = [f"x{at}" for at in range(instance.n)]
    for name, item in zip(states, instance.items, strict=True):
        diagram.addChanceNode(gum.RangeVariable(name, "", 0, len(item.values) - 1))
        diagram.cpt(name).fillWith(item.probs.tolist())
    grid = np.indices([len(item.values) for item in instance.items])

    def fill(table: Any, names: list[str], numbers: np.ndarray) -> None:
        """pyAgrum's first variable changes fastest."""
        order = [names.index(name) for name in reversed(table.names)]
        table.fillWith(
            numbers.reshape(numbers.shape + (1,) * (len(names) - numbers.ndim))
            .transpose(order)
            .ravel()
            .tolist()
        )

    earlier: list[str] = []
    for step in range(budget):
        choice, seen, fee = f"d{step}", f"r{step}", f"u{step}"
        diagram.addDecisionNode(gum.RangeVariable(choice, "", 0, len(tests)))  # The last: no test.
        diagram.addChanceNode(gum.RangeVariable(seen, "", 0, readings - 1))
        diagram.addUtilityNode(gum.RangeVariable(fee, "", 0, 0))
        for arc in (*((name, choice) for name in earlier), *((name, seen) for name in states)):
            diagram.addArc(*arc)
        diagram.addArc(choice, seen)
        diagram.addArc(choice, fee)
        silent = np.broadcast_to(np.eye(readings)[0], (*grid.shape[1:], readings))
        chances = np.stack([*(test.likelihoods[grid[test.of]] for test in tests), silent])
        fill(diagram.cpt(seen), [choice, *states, seen], chances)
        fill(
            diagram.utility(fee), [choice, fee], np.array([*(-price * t.cost for t in tests), 0.0])
        )
        earlier += [choice, seen]
    diagram.addDecisionNode(gum.RangeVariable("pick", "", 0, instance.n - 1))
    diagram.addUtilityNode(gum.RangeVariable("value", "", 0, 0))
    for arc in (*((name, "pick") for name in earlier), *((n, "value") for n in (*states, "pick"))):
        diagram.addArc(*arc)
    values = np.stack([item.values[own] for item, own in zip(instance.items, grid, strict=True)])
    fill(diagram.utility("value"), ["pick", *states, "value"], values)
    inference = gum.ShaferShenoyLIMIDInference(diagram)
    inference.makeInference()
    return float(inference.MEU()["mean"])


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def _peer(items: int, budget: int) -> tuple[float, float]:
    resource.setrlimit(resource.RLIMIT_AS, (PEER_BYTES, PEER_BYTES))
    instance = random_instance(items, 1, budget, 2, 2)
    by_pyagrum(random_instance(2, 1, 1, 2, 2), 1)  # Its import is not timed.
    return timed(lambda: by_pyagrum(instance, budget))


def ours(instance: probegap.Instance, budget: int) -> tuple[Any, float]:
    row, seconds = timed(lambda: probegap.measure(instance, budget, "adaptive_hard").iloc[0])
    if row.method != "exact":
        raise SystemExit(f"no exact value: {row.detail}")
    return row, seconds


def against_pyagrum(seconds: float) -> None:
    wildcatter = by_pyagrum(probegap.load(KNOWN / "wildcatter.yaml"), 1, price=1.0)
    print(f"pyAgrum values the oil wildcatter at {wildcatter:.6g}.\n")
    print("| Items | Budget | pyAgrum | Ours | Ratio |\n" + "| --- " * 5 + "|")
    for items, budget in SIZES:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                value, theirs = pool.apply_async(_peer, (items, budget)).get(seconds)
            except Exception as error:
                print(f"| {items} | {budget} | gave up ({type(error).__name__}) | | |")
                return
        runs = [ours(random_instance(items, 1, budget, 2, 2), budget) for _ in range(3)]
        if not np.isclose(value, runs[0][0].value, rtol=1e-9):
            raise SystemExit(f"pyAgrum gives {value}, but we give {runs[0][0].value}")
        own = min(each for _, each in runs)
        print(
            f"| {items} | {budget} | {theirs:.3g} s | {own:.2g} s | {theirs / own:,.1f}× |",
            flush=True,
        )


def reach() -> None:
    print("| Case | Budget | Seconds |\n" + "| --- " * 3 + "|")
    ours(random_instance(8, 2, 1, 2, 3), 2)  # This compiles the kernels.
    shapes = {"8 items with two tests each": (8, 2, 1, 5), "5 items with 10 copies": (5, 1, 10, 10)}
    for (words, (items, tests, copies, budget)), hidden in itertools.product(
        shapes.items(), (True, False)
    ):
        readings = 3 if copies == 1 else 2
        seconds = ours(random_instance(items, tests, copies, readings, 3, hidden), budget)[1]
        own = "hidden" if hidden else "which can be probed too"
        print(f"| {words}, {own}; {readings} readings | {budget} | {seconds:.2g} |", flush=True)
    large = random_instance(200, 2, 1, 3, 3)
    row = probegap.measure(large, 20, "adaptive_greedy").iloc[0]
    print(
        f"| `adaptive_greedy`, 200 items, two tests each; {row.detail} | 20 | {row.seconds:.2g} |\n"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seconds", type=float, default=PEER_SECONDS, help="for each of the peer's cases"
    )
    given = parser.parse_args()
    reach()
    against_pyagrum(given.seconds)
