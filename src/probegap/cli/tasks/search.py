"""task=search: hunt for the largest gap, on all cores, and keep the certified record."""

import hashlib
import json
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from probegap.cli.config.request import Request
from probegap.cli.config.stored import store_config
from probegap.cli.config.sweep import Point
from probegap.cli.tasks import records
from probegap.io.instances import load
from probegap.measuring.settings import single_terms
from probegap.model import limits
from probegap.model.copies import COPIES
from probegap.model.errors import BrokenPromise, InputError, Skipped
from probegap.model.keys import one_of, positive, whole
from probegap.model.seeds import stream
from probegap.paper.records import climb, kinds_climb
from probegap.paper.records.certified import (
    LARGEST_N,
    TABLES,
    best_record,
    stem_of,
    table_of,
    variant_of,
)
from probegap.paper.records.genome import Data, Genome, Goal, random_shape, rules_of
from probegap.paper.records.kinds import KindsGoal, gap_of_shape, shape_of
from probegap.paper.records.known_shapes import known_shapes
from probegap.problems import PROBLEMS, problem_of
from probegap.problems.core.building import build
from probegap.runner.folder import Folder, holding, write_atomically
from probegap.runner.parallel import results_of
from probegap.runner.signals import stop_on_signals
from probegap.runtime.progress import progress_bar
from probegap.solvers import solver_named

DEFAULT_SECONDS = 60.0
MOST_KINDS = 8
LEAST_CHANCES = (1e-8, 0.01)  # Below these, 1 less a chance has too many digits for a certificate.
_KINDS_KEYS = ("combinations", "least_chance")
_OWN_KEYS = ("n", "outcomes", "costs")
_OWN_SECOND_STAGE = (
    "greedy_paper", "lp_rounding_paper", "lp_rounding_printed", "lp_rounding_2k", "dgv",
    "fixed_order",
)  # fmt: skip


def _over_kinds(goal: Goal, point: Point) -> KindsGoal:
    if goal.solver != "best_set" or goal.against == "best_set" or not goal.unit_costs:
        raise InputError("kinds= searches best_set against an adaptive optimum, at unit costs")
    if goal.budget < 1:
        raise InputError("with kinds=, budget is the most probes, so it must be at least 1")
    problem = PROBLEMS[goal.problem]
    if not problem.symmetric or COPIES in problem.item_keys:
        raise InputError(f"kinds= needs a symmetric problem that has no item key {COPIES}")
    most, least = point["combinations"], point["least_chance"]
    least = KindsGoal.least_chance if least is None else positive(least, "least_chance")
    if not LEAST_CHANCES[0] <= least <= LEAST_CHANCES[1]:
        raise InputError("least_chance must be from {:g} to {:g}".format(*LEAST_CHANCES))
    return KindsGoal(
        **asdict(replace(goal, budget=float(min(int(goal.budget), goal.n)))),
        kinds=whole(1, MOST_KINDS)(point["kinds"], "kinds"),
        combinations=None if most is None else whole(3)(most, "combinations"),
        least_chance=least,
    )


def _like_the_file(point: Point) -> tuple[dict[str, Any], dict[str, Any]]:
    """The problem, size and plain keys of `instance=`, and its constraints."""
    if point["instance"] is None:
        if point["limits"] is not None:
            raise InputError("limits needs groups of items; give them in a file, with instance=")
        return {}, {}
    own = {} if point["limits"] is None else {"limits": point["limits"]}
    like = load(str(point["instance"]), **own)
    if like.has_signals:
        raise InputError("the search makes independent items, and so cannot keep a signal")
    if point["problem"] not in (None, like.problem) or point.parameters.get("n", like.n) != like.n:
        raise InputError("with instance=, the search takes its problem and n from that file")
    defaults = PROBLEMS[like.problem].keys
    keys = {
        key: value
        for key, value in like.keys.items()
        if isinstance(value, str | int | float) and value != defaults[key].default
        if key not in ("origin", "destination")  # The search draws graphs of its own.
    }
    return {"problem": like.problem, "n": like.n, **keys}, rules_of(like)


def _goal(point: Point) -> Goal:
    given, rules = _like_the_file(point)
    given, over_kinds = given | point.parameters, point["kinds"] is not None
    if over_kinds and (rules or point["price"] is not None):
        raise InputError("kinds= takes no price, constraints or tests; search item by item instead")
    needs_budget = not over_kinds and point["price"] is None
    for key in _KINDS_KEYS:
        if point[key] is not None and not over_kinds:
            raise InputError(f"{key} limits a search over kinds; add kinds=2, for example")
    for key in ("problem", "n", *["budget"] * needs_budget):
        if given.get(key, point.settings.get(key)) is None:
            raise InputError(f"task=search needs {key}=, as in problem=max_element n=4 budget=2")
    kind, solver = (
        PROBLEMS[given.get("problem", point["problem"])],
        solver_named(point["solver"] or "best_set"),
    )
    against = point["against"] or ("adaptive_hard" if solver.name == "best_set" else "best_set")
    n = whole(2, limits.ITEMS)(given["n"], "n")
    if n > LARGEST_N and not over_kinds:
        raise InputError(
            f"n must be a whole number from 2 to {LARGEST_N}, not {n}, unless you add kinds="
        )
    terms = single_terms(
        n if over_kinds and point["budget"] is None else point["budget"], point["price"]
    )
    goal = Goal(
        kind.name,
        n,
        terms.budget,
        solver.name,
        one_of("adaptive_hard", "adaptive_soft", "best_set")(against, "against"),
        whole(2, 6)(given.get("outcomes", 3), "outcomes"),
        one_of("unit", "random")(given.get("costs", "unit"), "costs") == "unit",
        {key: kind.keys[key].read(given[key], key) for key in sorted(given) if key in kind.keys},
        terms.price,
        **rules,
    )
    small = replace(goal, n=min(n, 3)) if over_kinds else goal
    genome = Genome(random_shape(small, stream(0, "check")), small)
    instance = build(genome.instance(genome.start()).to_dict())
    if solver.spending == "bound" or solver.name in _OWN_SECOND_STAGE:
        raise InputError(f"{solver.name} has no certificate; search a solver that picks probes")
    try:
        if objection := solver.objection(problem_of(instance)):
            raise Skipped(objection)
        climb.gap_of(instance, goal)
    except (Skipped, BrokenPromise) as reason:
        raise InputError(f"cannot search {goal.solver} on {goal.problem}: {reason}") from reason
    return _over_kinds(goal, point) if over_kinds else goal


def _smaller_records(folder: Folder, goal: Goal) -> list[Data]:
    """Stored records of this problem that fit within the goal, the most promising first."""
    found = []
    for name in TABLES:
        for row in records.read_table(folder, name):
            same = (row["problem"], row["variant"]) == (goal.problem, variant_of(goal))
            if (
                same
                and not row["family"]
                and goal.n - 2 <= row["n"] <= goal.n
                and name in (TABLES[0], table_of(goal))
            ):
                data = load(folder.path / row["file"]).to_dict()
                if max(len(item["values"]) for item in data["items"]) <= goal.outcomes:
                    twin = (row["n"], row["budget"]) == (goal.n, goal.budget)
                    alike = (twin, name == table_of(goal), row["against"] == goal.against)
                    found.append(((*alike, row["gap"]), data))
    return [data for _, data in sorted(found, key=lambda pair: pair[0], reverse=True)[:4]]


def _shapes_to_start_from(folder: Folder, goal: KindsGoal) -> list[Data]:
    """The known shapes, and this problem's best stored records against each optimum."""
    rows = [
        row
        for row in sorted(records.read_table(folder, TABLES[0]), key=lambda row: -row["gap"])
        if (row["problem"], row["variant"]) == (goal.problem, variant_of(goal))
    ]
    alike = [row for row in rows if row["against"] == goal.against]
    chosen = alike[:3] + [row for row in rows if row not in alike][:1]
    stored = [shape_of(load(folder.path / row["file"]), row["budget"]) for row in chosen]
    return [
        *known_shapes(goal),
        *(
            kinds_climb.adopted(shape, goal)
            for shape in stored
            if max(len(item["values"]) for item in shape["items"]) <= goal.outcomes
        ),
    ]


def _gap_of_data(data: Data, goal: Goal) -> float:
    return climb.gap_of(build(data), goal)


def _search(
    request: Request, folder: Folder, goal: Goal, point: Point, stop: threading.Event
) -> climb.Progress:
    seed = whole(0)(point["seed"], "seed")
    seconds = positive(
        DEFAULT_SECONDS if point["time_limit"] is None else point["time_limit"], "time_limit"
    )
    file = (
        folder.own
        / "search"
        / f"{hashlib.sha256(repr((goal, seed)).encode()).hexdigest()[:32]}.json"
    )
    attempt: Callable[..., tuple[float, Data]]
    if isinstance(goal, KindsGoal):
        attempt, gap_of = kinds_climb.attempt, partial(gap_of_shape, goal=goal)
        smaller = entrants = _shapes_to_start_from(folder, goal)
    else:
        attempt, gap_of = climb.attempt, partial(_gap_of_data, goal=goal)
        smaller = _smaller_records(folder, goal)
        entrants = [  # A record for another goal at this size already counts for this one.
            data
            for data in smaller
            if len(data["items"]) == goal.n and all(i["cost"] <= goal.budget for i in data["items"])
        ]
    try:
        stored = json.loads(file.read_bytes())
        # Measured again, in case the code has changed since.
        progress = climb.Progress(stored["attempts"], [(gap_of(d), d) for _, d in stored["elites"]])
    except (OSError, ValueError, KeyError):
        progress = climb.Progress()
    for data in entrants:
        progress.add((gap_of(data), data))
    start = time.monotonic()

    def attempts() -> Iterator[Any]:
        number = progress.attempts
        while (left := start + seconds - time.monotonic()) > 0 and not stop.is_set():
            elites = [data for _, data in progress.elites]
            parents = smaller if smaller and (number % 3 == 0 or not elites) else elites
            limit = min(left, max(2.0, min(seconds / 4, 15.0)))
            yield goal, seed, number, parents, limit
            number += 1

    with progress_bar(round(seconds), 0, "s", stem_of(goal)) as bar:
        try:
            for found in results_of(attempt, attempts(), request.workers, in_order=False):
                progress.add(found)
                write_atomically(file, json.dumps(asdict(progress)).encode(), folder.own)
                bar.set_postfix_str(
                    f"gap {progress.elites[0][0]:.5f} after {progress.attempts} runs", refresh=False
                )
                bar.update(min(round(seconds), round(time.monotonic() - start)) - bar.n)
        except (KeyboardInterrupt, RuntimeError):  # Ctrl-C reaches the workers too.
            if not stop.is_set():
                raise
    return progress


def run(request: Request) -> int:
    shared = (
        "problem",
        "instance",
        "limits",
        "budget",
        "price",
        "solver",
        "against",
        "seed",
        "time_limit",
    )
    request.accept_only(*shared, "kinds", *_KINDS_KEYS, *request.parameters)
    goals = [(_goal(point), point) for point in request.points()]
    for key in request.parameters - {*_OWN_KEYS, *(key for goal, _ in goals for key in goal.keys)}:
        raise InputError(f"{key} does not apply to task=search on this problem")
    with holding(request.out) as folder:
        folder.check_free([*TABLES, *records.PAGES])
        store_config(request, folder)
        with stop_on_signals() as stop:
            for goal, point in sorted(goals, key=lambda pair: pair[0].n):
                if stop.is_set():
                    break
                progress = _search(request, folder, goal, point, stop)
                if record := best_record([data for _, data in progress.elites], goal):
                    row = records.keep_if_better(folder, record)
                    why = row["uncertified"] or "the problem has no rational stop value"
                    proof = "certified" if row["certificate"] else f"not certified: {why}"
                    if row["gap_low"]:
                        ends = (f"{float(row[end]):.6g}" for end in ("gap_low", "gap_high"))
                        proof = f"{' to '.join(ends)} with 95% confidence; {proof}"
                    size = f"with {row['n']} items at budget {row['budget']:g} " * bool(
                        row["kinds"]
                    )
                    print(
                        f"{goal.solver} against {goal.against}: gap {row['gap']:.6g} {size}"
                        f"({proof}), in {folder.path / row['file']}"
                    )
                else:
                    print(f"{stem_of(goal)}: no find survived its certificate.")
        records.draw(folder, request.command)
    return 130 if stop.is_set() else 0
