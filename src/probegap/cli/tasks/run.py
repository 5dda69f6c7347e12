"""task=run: compute the rows that the store lacks, and then publish the table."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from threading import Event

from probegap.cli import publish
from probegap.cli.config.launcher import launcher_of
from probegap.cli.config.request import Request
from probegap.cli.config.stored import config_prefixes, store_config
from probegap.cli.expansion import Expansion, InstanceRun
from probegap.measuring.failures import FailureLogs
from probegap.measuring.rows import OPTIMA, Row
from probegap.measuring.settings import SPLITS
from probegap.measuring.table import Measured, to_table
from probegap.model.errors import InputError
from probegap.model.keys import flag, one_of
from probegap.planning.findings import AboutRun, Findings
from probegap.runner import sweep
from probegap.runner.fallback_steps import fallback_steps
from probegap.runner.folder import holding
from probegap.runner.jobs import FindingsStep, PlanStep, RowStep, subject_of
from probegap.runner.signals import stop_on_signals
from probegap.runner.store import Store

LOGS = "logs"
CAVEATS = ("cut", "approximation", "missed_precision", "one_draw")  # Fields of a row.


@dataclass
class _Collector:
    """Reads the rows back from the store, and keeps what the table has no column for."""

    store: Store
    interrupted: bool
    logs: FailureLogs = field(default_factory=lambda: FailureLogs(LOGS))
    caveats: dict[str, list[str]] = field(default_factory=lambda: {name: [] for name in CAVEATS})
    insights: Findings = field(default_factory=Findings)

    def measured(self, units: list[InstanceRun]) -> Iterator[Measured]:
        for unit in units:
            record, rows, labels = self.store.load(unit.key), [], unit.labels
            for step in (*unit.steps, *fallback_steps(unit.job(), record)):
                entry = record.get(step)
                if entry and isinstance(step, PlanStep):
                    self.insights.update(entry.insights or {"no_plan": entry.row.detail})
                elif entry and isinstance(step, FindingsStep):
                    lost = [f"No further findings: {entry.row.detail}."]
                    self.insights.update(entry.insights or {"notices": lost})
                elif entry:
                    rows.append(self._noted(entry.row, labels["instance"]))
                    labels["n"] = entry.n or labels["n"]
                elif not self.interrupted and isinstance(step, RowStep):
                    rows.append(
                        Row(
                            *subject_of(step),
                            "failed",
                            "its job ended first; the same command resumes",
                        )
                    )
            yield Measured(labels, rows)

    def _noted(self, row: Row, instance: str) -> Row:
        for name, found in self.caveats.items():
            if (caveat := getattr(row, name)) and caveat not in found:
                found.append(caveat)
        return self.logs.noted(row, instance)


def _ask_for_insights(units: list[InstanceRun], split: str) -> bool:
    """Only a single run has them: one instance, budget and price. Says whether it gets a plan."""
    steps = units[0].steps
    if len(units) != 1 or len({step.terms for step in steps}) != 1:
        return False
    terms, solvers = next(iter(steps)).terms, tuple(subject_of(step)[1] for step in steps)
    steps[FindingsStep(terms, solvers)] = None
    if planned := units[0].recipe.kind == "samples":
        steps[PlanStep(terms, split)] = None
    return planned


def run(request: Request) -> int:
    request.refuse("solver", "claim", "kinds", "combinations", "least_chance")
    if request.values_of("suite") != [None] and "suite" not in request.interpolated:
        raise InputError("suite applies only to task=benchmark")
    expansion = Expansion(request)
    units = expansion.units()
    against = request.single("against") and one_of(*OPTIMA)(request.single("against"), "against")
    resources = sweep.Resources(
        request.plugins, request.workers, launcher_of(request), publish.SLOW_IMPORTS
    )
    split = one_of(*SPLITS)(expansion.plan_key("split") or "random", "split")
    planned = flag(request.single("insights"), "insights") and _ask_for_insights(units, split)
    if expansion.plan_key("plan"):
        raise InputError("plan applies only to task=advise")
    if expansion.plan_key("split") and not planned:
        raise InputError("split applies only to a plan, which a single run on samples makes")
    jobs = [unit.job() for unit in units]
    with holding(request.out) as folder:
        folder.check_free(publish.file_names(expansion.column_names))
        # An earlier run keeps its config until we know whether this one repeats it.
        if not (is_used := (folder.path / "run.json").exists()):
            store_config(request, folder)
        store = Store(folder.own)
        # Under a debugger, Ctrl-C should stop where the code is.
        with nullcontext(Event()) if request.debug else stop_on_signals() as stop:
            if request.debug:
                sweep.compute_here(jobs, store)
            else:
                sweep.compute(jobs, store, resources, stop, request.experiment)
            from probegap.io import results  # It needs pandas, which the workers do not.

            found = _Collector(store, stop.is_set())
            table = to_table(found.measured(units), expansion.column_names)
            missing = "The run was interrupted, so rows are missing. The same command resumes it."
            about: AboutRun = {
                "format": results.FORMAT,
                "title": request.single("title"),
                "command": request.command,
                "config": request.summary(),
                "versions": publish.environment(),
                "against": against,
                "baseline": expansion.baseline,
                "notices": [*expansion.notices, *[missing] * found.interrupted],
                "insights": found.insights,
                "caveats": found.caveats,
            }
            publish.make_way(folder, table, about, f"{LOGS}/", *config_prefixes(request))
            if is_used:
                store_config(request, folder)
            publish.store_table(folder, table, about)
            for name, text in found.logs.files().items():
                folder.write(name, text)
            folder.remove_stale(f"{LOGS}/")
        publish.draw(folder, table, about)
    return 130 if found.interrupted else int((table.status == "failed").any())
