"""From a request to units of work. A unit is one instance with all its budgets and solvers."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from probegap.cli import plugins
from probegap.cli.config import Point, Request
from probegap.cli.jobs import Job, Recipe, Step
from probegap.generators import GENERATORS, generate
from probegap.generators.base import instance_name, parameters_of
from probegap.io.instances import load
from probegap.io.samples import from_samples
from probegap.model import limits
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.keys import non_negative, whole
from probegap.problems import PROBLEMS, Problem, problem_of
from probegap.study.rows import labels_of
from probegap.study.settings import TIME_LIMIT, Settings, read_budgets

SOURCES = ("instance", "samples", "generator")
SAMPLE_KEYS = (
    "support", "item_column", "value_column", "columns", "delimiter", "decimal", "header_row",
    "sheet",
)  # fmt: skip
DEFAULT_N = 8
SEED_STRIDE = 1_000_000
# These have columns of their own in every table, or vary within a unit.
_NOT_LABELS = ("instance", "samples", "problem", "n", "seed", "budget", "solvers", "instances")


@dataclass
class Unit:
    key: str
    recipe: Recipe
    settings: Settings
    labels: dict[str, Any]
    steps: dict[Step, None] = field(default_factory=dict)  # An ordered set.

    def job(self, steps: list[Step]) -> Job:
        return Job(self.key, self.recipe, self.settings, steps)


class Planner:
    """Every file is read, and one instance of each family made, before any work starts."""

    def __init__(self, request: Request) -> None:
        self.request, self.notices = request, dict[str, None]()
        self._problems: dict[str, tuple[Problem, str]] = {}
        self._used: set[str] = set()
        self._code = plugins.code_fingerprint(tuple(request.single("plugins")))
        self.columns = [key for key in request.swept if key not in _NOT_LABELS]
        if request.choices["budget_share"] != [None] and "budget_share" not in self.columns:
            self.columns.append("budget_share")

    def units(self) -> list[Unit]:
        units: dict[str, Unit] = {}
        cases = 0
        for point in self.request.points():
            cases += whole(1)(point["instances"], "instances")
            limits.within(cases, limits.SWEEP_CASES, "cases")
        for point in self.request.points():
            for unit in self._units_at(point):
                same = units.setdefault(unit.key + repr(unit.labels), unit)
                same.steps.update(unit.steps)
        self.check_all_used()
        return _with_distinct_names(list(units.values()))

    def check_all_used(self) -> None:
        given = [key for key in (*SAMPLE_KEYS, "encoding") if self.request.choices[key] != [None]]
        for key in sorted({*self.request.extra, *given} - self._used):
            raise InputError(f"{key} does not apply to this input, generator or problem")

    def recipe(self, point: Point, seed: int) -> tuple[Recipe, set[str]]:
        """How to make the point's instance, and which of its keys that uses."""
        sources = [key for key in SOURCES if point[key] is not None]
        if len(sources) != 1:
            raise InputError("give exactly one of instance=FILE, samples=FILE and generator=NAME")
        given = {key: point[key] for key in self.request.extra if point[key] is not None}
        if point["problem"] is not None:
            given["problem"] = PROBLEMS[point["problem"]].name
        # A file or a construction may name the problem itself, so any problem's key may apply.
        possible = [PROBLEMS[given["problem"]]] if "problem" in given else PROBLEMS.entries.values()
        allowed = {"problem", *(key for problem in possible for key in problem.keys)}
        if sources == ["generator"]:
            name = GENERATORS[point["generator"]].__name__
            parameters = parameters_of(name)
            if "n" in parameters and parameters["n"].default is parameters["n"].empty:
                given.setdefault("n", DEFAULT_N)
            given = {k: v for k, v in given.items() if k in parameters or k in allowed}
            return Recipe("generator", name, given | {"seed": seed}), set(given)
        if point["instances"] != 1:
            raise InputError("instances applies only to a generator")
        given = {key: value for key, value in given.items() if key in allowed}
        options = ("encoding", *SAMPLE_KEYS) if sources == ["samples"] else ("encoding",)
        given |= {key: point[key] for key in options if point[key] is not None}
        if sources == ["samples"]:
            if "problem" not in given:
                raise InputError(f"samples need problem=, one of {', '.join(PROBLEMS.entries)}")
            given["seed"] = seed
        return Recipe(sources[0], str(point[sources[0]]), given), set(given)

    def problem(self, recipe: Recipe, used: set[str]) -> tuple[Problem, str]:
        """The problem, and a fingerprint of a file's contents."""
        self._used |= used
        if repr(recipe) not in self._problems:
            read: Any = {"generator": generate, "instance": load, "samples": from_samples}[
                recipe.kind
            ]
            instance: Instance = read(recipe.source, **recipe.options)
            prefix = f"{instance.name}: " if len(self.request.choices[recipe.kind]) > 1 else ""
            self.notices.update(dict.fromkeys(prefix + notice for notice in instance.notices))
            contents = "" if recipe.kind == "generator" else _fingerprint(instance)
            self._problems[repr(recipe)] = (problem_of(instance), contents)
        return self._problems[repr(recipe)]

    def _units_at(self, point: Point) -> Iterator[Unit]:
        settings = settings_at(point)
        first, used = self.recipe(point, settings.seed)
        problem, contents = self.problem(first, used)
        solvers, generated = settings.solvers_for(problem), first.kind == "generator"
        relevant = {
            key: point[key] for key in self.columns if key in used or key not in self.request.extra
        }
        for index in range(int(point["instances"])):
            own = replace(settings, seed=settings.seed + index * SEED_STRIDE)
            labels = relevant | labels_of(problem, own)
            if generated:
                recipe = replace(first, options=first.options | {"seed": own.seed})
                labels["instance"] = instance_name(recipe.source, recipe.options)
            else:
                recipe = replace(first, instance=problem.instance)
            # Which solvers were named matters only through the time that they are allowed.
            identity = [
                self._code,
                contents or repr(recipe),
                repr(replace(own, solvers=None)),
                own.seconds,
            ]
            steps = [Step(b, solver) for b in budgets_at(point, recipe) for solver in solvers]
            key = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:32]
            yield Unit(key, recipe, own, labels, dict.fromkeys(steps))


def settings_at(point: Point) -> Settings:
    limit = TIME_LIMIT if point["time_limit"] is None else point["time_limit"]
    options = (point[key] for key in ("solvers", "seed", "evaluation", "trials", "precision"))
    return Settings.checked(*options, limit, point["memory_limit"])  # type: ignore[call-arg]


def budgets_at(point: Point, recipe: Recipe) -> list[float]:
    if point["budget"] is not None:
        return read_budgets(point["budget"])
    if point["budget_share"] is None:
        raise InputError("budget is missing; add budget=3, for example")
    total = math.fsum(item.cost for item in recipe.made().items)
    return [float(f"{total * non_negative(point['budget_share'], 'budget_share'):.12g}")]


def _fingerprint(instance: Instance) -> str:
    digest = hashlib.sha256(json.dumps([instance.to_dict(), instance.cut]).encode())
    for column in instance.samples.columns if instance.samples else ():
        digest.update(column.tobytes() + b"|")
    return digest.hexdigest()


def _with_distinct_names(units: list[Unit]) -> list[Unit]:
    """Files with one name in different folders go by their paths."""
    files = {(u.labels["instance"], u.recipe.source) for u in units if u.recipe.kind != "generator"}
    uses = Counter(name for name, _ in files)
    for unit in units:
        if uses[unit.labels["instance"]] > 1:
            unit.labels["instance"] = unit.recipe.source
    return units
