"""From a request to units of work. A unit is one instance with all its terms and solvers."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from probegap.cli.config import options, spelling
from probegap.cli.config.request import Request
from probegap.cli.config.shipped import LATER_KEYS
from probegap.cli.config.sweep import Point
from probegap.generators import GENERATORS, generate
from probegap.generators.registry import instance_name, parameters_of
from probegap.io.instances import load
from probegap.io.tables import options as reading_options
from probegap.measuring import table
from probegap.measuring.rows import labels_of
from probegap.measuring.settings import TIME_LIMIT, Settings, read_terms
from probegap.model import limits
from probegap.model.errors import InputError
from probegap.model.instance import Instance, contents_of
from probegap.model.keys import non_negative, whole
from probegap.model.rules import Terms
from probegap.problems import PROBLEMS, Problem, problem_of
from probegap.runner import fingerprints
from probegap.runner.jobs import Job, Recipe, RowStep, Step
from probegap.solvers import solver_named

SOURCES = ("instance", "samples", "generator")
SAMPLE_KEYS = ("support", "item_table", "limits", *reading_options.NAMES)
PLAN_KEYS = ("split", "plan")
SEED_STRIDE = 1_000_000
# These have columns of their own in every table, or vary within a unit.
_NOT_LABELS = ("instance", "samples", "problem", "n", "seed", "budget", "solvers", "instances")


class PluginFailed(InputError):
    """A plug-in raised while it made an instance."""


def _from_samples(source: str, **options: Any) -> Instance:
    from probegap.io.samples import from_samples  # The readers of tables are slow to import.

    return from_samples(source, **options)


@dataclass
class InstanceRun:
    key: str
    recipe: Recipe
    settings: Settings
    labels: dict[str, Any]
    steps: dict[Step, None] = field(default_factory=dict)  # An ordered set.
    standby: tuple[str, ...] = ()

    def job(self) -> Job:
        return Job(self.key, self.recipe, self.settings, list(self.steps), self.standby)


class Expansion:
    """Every file is read, and one instance of each family made, before any work starts."""

    def __init__(self, request: Request) -> None:
        self.request, self.notices = request, dict[str, None]()
        self._problems: dict[str, tuple[Problem, str]] = {}
        self._used: set[str] = set()
        self._code = [fingerprints.own_code(), request.plugins]
        self._own_keys = request.interpolated.intersection(LATER_KEYS)
        self._priced = "price" not in self._own_keys and request.values_of("price") != [None]
        self.baseline = self._baseline()
        # A price varies within a unit, like a budget.
        self.columns = {
            path: name
            for path, name in _columns_of(request).items()
            if (path, self._priced) != ("price", True)
        }
        self.column_names = ["price"] * self._priced + list(self.columns.values())

    def _baseline(self) -> str | None:
        given = self.request.values_of("baseline")
        if given == [None] or "baseline" in self._own_keys:
            return None
        return solver_named(self.request.single("baseline")).name

    def _setting(self, point: Point, key: str) -> Any:
        if key not in self._own_keys or point[key] is None:
            return point[key]
        self.notices[f"An interpolation uses {key}, so it is taken for a key of your own."] = None
        return None

    def terms_at(self, point: Point, recipe: Recipe) -> list[Terms]:
        budget, price = point["budget"], self._setting(point, "price")
        if budget is None and point["budget_share"] is not None:
            total = math.fsum(item.cost for item in recipe.made().items)
            budget = float(f"{total * non_negative(point['budget_share'], 'budget_share'):.12g}")
        return read_terms(budget, price)

    def units(self) -> list[InstanceRun]:
        units: dict[str, InstanceRun] = {}
        cases = 0
        for point in self.request.points():
            cases += whole(1)(point["instances"], "instances")
            limits.within(cases, limits.SWEEP_CASES, "cases")
        for point in self.request.points():
            for unit in self._units_at(point):
                same = units.setdefault(unit.key + repr(unit.labels), unit)
                if same is not unit:
                    same.steps.update(unit.steps)
                    same.standby = tuple(dict.fromkeys(same.standby + unit.standby))
        self.check_all_used()
        return _with_distinct_names(list(units.values()))

    def check_all_used(self) -> None:
        given = {key for key in SAMPLE_KEYS if self.request.values_of(key) != [None]}
        given -= self.request.interpolated
        for key in self._own_keys.intersection(("baseline", "suite")):
            self._setting(next(self.request.points()), key)
        for key in sorted({*self.request.parameters, *given} - self._used):
            raise InputError(f"{key} does not apply to this input, generator or problem")

    def plan_key(self, key: str) -> Any:
        """The value of `split` or `plan`, unless a plug-in took it as its own."""
        if key in self._used:
            return None
        if len(values := self.request.values_of(key)) > 1:
            raise InputError(f"{key} cannot be swept")
        return values[0]

    def recipe(self, point: Point, seed: int) -> Recipe:
        """How to make the point's instance. It takes only the keys that apply to it."""
        sources = [key for key in SOURCES if point[key] is not None]
        if len(sources) != 1:
            raise InputError("give exactly one of instance=FILE, samples=FILE and generator=NAME")
        kind, source, given = sources[0], str(point[sources[0]]), dict(point.parameters)
        if point["problem"] is not None:
            given["problem"] = PROBLEMS[point["problem"]].name
        # A file or a construction may name the problem itself, so any problem's key may apply.
        possible = [PROBLEMS[given["problem"]]] if "problem" in given else PROBLEMS.entries.values()
        allowed = {"problem", *(key for problem in possible for key in problem.keys)}
        if kind == "generator":
            source = GENERATORS[source].__name__
            allowed |= parameters_of(source).keys()
            if options.needs_n(source):
                given.setdefault("n", options.DEFAULT_N)
        elif point["instances"] != 1:
            raise InputError("instances applies only to a generator")
        elif kind == "samples" and "problem" not in given:
            raise InputError(f"samples need problem=, one of {', '.join(PROBLEMS.entries)}")
        given = {key: value for key, value in given.items() if key in allowed}
        reading = {"instance": ("encoding", "limits", "support"), "samples": SAMPLE_KEYS}.get(
            kind, ("support",)
        )
        # A plug-in may have a `unit` or a `split` of its own.
        shared = sorted(allowed.intersection(SAMPLE_KEYS + PLAN_KEYS) - given.keys())
        found = {key: self._setting(point, key) for key in (*reading, *shared)}
        given |= {key: value for key, value in found.items() if value is not None}
        self._used |= given.keys()
        return Recipe(kind, source, given if kind == "instance" else given | {"seed": seed})

    def problem(self, recipe: Recipe) -> tuple[Problem, str]:
        """The problem, and a fingerprint of a file's contents."""
        # One seed speaks for a generator's others, which are left to the workers.
        family = replace(recipe, options=recipe.options | {"seed": None})
        name = repr(family if recipe.kind == "generator" else recipe)
        if name not in self._problems:
            read: Any = {"generator": generate, "instance": load, "samples": _from_samples}
            try:
                instance: Instance = read[recipe.kind](recipe.source, **recipe.options)
                problem = problem_of(instance)
            except (InputError, OSError):
                raise
            except (Exception, SystemExit) as error:
                cause = f"{recipe.source}: {type(error).__name__}: {error}"
                raise PluginFailed(f"{cause}; debug=true shows where") from error
            several = recipe.kind in self.request.swept
            prefix = f"{instance.name}: " if several else ""
            self.notices.update(dict.fromkeys(prefix + notice for notice in instance.notices))
            contents = "" if recipe.kind == "generator" else _fingerprint(instance)
            self._problems[name] = (problem, contents)
        return self._problems[name]

    def _units_at(self, point: Point) -> Iterator[InstanceRun]:
        settings = settings_at(point)
        first = self.recipe(point, settings.seed)
        generated, problem = first.kind == "generator", None
        try:
            problem, contents = self.problem(first)
            common = labels_of(problem, settings)
        except PluginFailed:
            if (
                not generated
                or point["problem"] is None
                or (point["budget"], point["price"]) == (None, None)
            ):
                raise
            # Enough is known to lay out the rows. Each will fail in its worker, and keep a log.
            kind, contents = PROBLEMS[point["problem"]], ""
            common = {"problem": kind.name, "sense": kind.sense, "n": first.options.get("n")}
        solvers, common = settings.solvers_for(problem), self._swept_labels(point, first) | common
        if self.baseline and self.baseline not in solvers:
            solvers.append(self.baseline)
        standby = tuple(settings.standby_for(problem))
        for index in range(int(point["instances"])):
            own = replace(settings, seed=settings.seed + index * SEED_STRIDE)
            labels = common | {"seed": own.seed}
            if generated:
                recipe = replace(first, options=first.options | {"seed": own.seed})
                labels["instance"] = instance_name(recipe.source, common["problem"], recipe.options)
            else:
                recipe = replace(first, instance=problem.instance if problem else None)
            # Which solvers were named matters only through the time that they are allowed.
            how = [own.seed, own.evaluation, own.trials, own.precision, own.seconds]
            identity = [self._code, contents or repr(recipe), how, own.time_limit, own.memory_limit]
            steps = [
                RowStep(terms, solver)
                for terms in self.terms_at(point, recipe)
                for solver in solvers
            ]
            key = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:32]
            yield InstanceRun(key, recipe, own, labels, dict.fromkeys(steps), standby)

    def _swept_labels(self, point: Point, recipe: Recipe) -> dict[str, Any]:
        """A parameter labels only the rows whose instance it went into."""
        labels = {}
        for path, column in self.columns.items():
            group, _, name = path.rpartition(".")
            if group in spelling.WITH_PARAMETERS and name != "name":
                if name in recipe.options or name not in self.request.parameters:
                    labels[column] = point.parameters.get(name, point.swept.get(path))
            else:
                labels[column] = point.swept[path] if path in point.swept else point[path]
        return labels


def _columns_of(request: Request) -> dict[str, str]:
    """The name of the column for each path that needs one."""
    paths = list(request.swept)
    if request.values_of("budget_share") != [None]:
        paths.append("budget_share")
    if "problem" in paths:  # Two of the user's options may set up one problem differently.
        variants = request.sweep.variants.values()
        own = {
            path for variant in variants for path in variant.values if path.startswith("problem.")
        }
        paths += [
            path
            for path in sorted(own - {"problem.name"})
            if len(request.sweep.values_of(path)) > 1
        ]
    names = {path: spelling.short_name(path) for path in paths}
    return {
        path: path if name in table.COLUMNS else name
        for path, name in names.items()
        if name not in _NOT_LABELS
    }


def settings_at(point: Point) -> Settings:
    return Settings.checked(
        point["solvers"],
        point["seed"],
        point["evaluation"],
        point["trials"],
        point["precision"],
        TIME_LIMIT if point["time_limit"] is None else point["time_limit"],
        point["memory_limit"],
        point["debug"],
    )


def _fingerprint(instance: Instance) -> str:
    in_points = replace(instance, samples=None).to_dict()  # Degrees would become a large matrix.
    digest = hashlib.sha256(contents_of([in_points, instance.cut, instance.on_sphere]).encode())
    for column in instance.samples.columns if instance.samples else ():
        digest.update(column.tobytes() + b"|")
    if samples := instance.samples:
        features = samples.features and asdict(samples.features)
        digest.update(contents_of([features, samples.dated_by]).encode())
    return digest.hexdigest()


def _with_distinct_names(units: list[InstanceRun]) -> list[InstanceRun]:
    """Files with one name in different folders go by their paths."""
    files = {(u.labels["instance"], u.recipe.source) for u in units if u.recipe.kind != "generator"}
    uses = Counter(name for name, _ in files)
    for unit in units:
        if uses[unit.labels["instance"]] > 1:
            unit.labels["instance"] = unit.recipe.source
    return units
