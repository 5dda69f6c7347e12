"""From rows of measurements to advice that was validated on rows that it was not fitted on."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from probegap.io import empirical
from probegap.io.samples import CORRELATED, from_samples
from probegap.io.tables.opening.sources import Source
from probegap.io.text import PathLike, to_json
from probegap.measuring.policy import Move, read_history, refuse_interleaved
from probegap.measuring.settings import SPLITS, TIME_LIMIT, Settings
from probegap.model.arrays import quietly
from probegap.model.errors import InputError, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.model.keys import non_negative, one_of, whole
from probegap.planning import saving, trees
from probegap.planning.candidates import CANDIDATES, Strategy
from probegap.planning.findings import AboutPlan, Interval, SavedPlan
from probegap.planning.fitted import Fitted
from probegap.planning.folds import FEWEST_ROWS, folds_of
from probegap.planning.perfect_knowledge import held_to, perfect_value
from probegap.planning.validation import affordable_rows, validated
from probegap.problems import problem_of
from probegap.problems.core.observations import observe
from probegap.runtime import clock

TREE_NODES = 400
CANDIDATE_COLUMNS = (
    "model", "adaptive", "chosen", "promised", "value", "low", "high", "spend", "probes", "status",
    "detail",
)  # fmt: skip


def _ends(interval: Interval | None) -> tuple[float, float, float]:
    if interval is None:
        return math.nan, math.nan, math.nan
    return float(interval["value"]), float(interval["low"]), float(interval["high"])


class Plan:
    """Made by `probegap.plan` or `probegap.load_plan`. Pass all that was seen to each call."""

    def __init__(self, fitted: Fitted, about: AboutPlan, strategy: Strategy | None) -> None:
        self._fitted, self._about, self.fitted_problem = fitted, about, fitted.problem
        if strategy:
            self._strategy = strategy
        self.budget, self.unit = fitted.budget, fitted.samples.unit
        self.model: str = about["model"]
        self.notices: list[str] = list(about["notices"])
        self.value, self.low, self.high = _ends(about)
        self.baseline = float(about["baseline"])
        self.gain, self.adapting = _ends(about["gain"]), _ends(about.get("adapting"))
        self.candidates = pd.DataFrame(about["candidates"], columns=CANDIDATE_COLUMNS)
        # The items of a plan that fixes them in advance, and otherwise None.
        self.probes: list[str] | None = next(
            c["probes"] for c in about["candidates"] if c["chosen"]
        )

    def __repr__(self) -> str:
        interval = f"{self.value:.5g} ({self.low:.5g} to {self.high:.5g})"
        return f"Plan({self.model!r}, budget={self.budget:g}, value={interval})"

    def __reduce__(self) -> tuple[Any, ...]:
        return saving.from_data, (self.to_dict(), _unfitted)

    @cached_property
    def _strategy(self) -> Strategy:
        try:
            return next(c for c in CANDIDATES if c.name == self.model).fit(self._fitted)
        except Skipped as reason:
            raise InputError(f"this plan cannot be fitted again here: {reason}") from None

    def _seen(self, observed: Mapping[str, Any] | None) -> dict[str, Any]:
        refuse_interleaved(self.fitted_problem)
        return self._fitted.named(observe(self.fitted_problem, observed).values)

    @quietly
    def next(self, observed: Mapping[str, Any] | None = None) -> str | None:
        """The item to probe after seeing these values, or None to stop."""
        seen = self._seen(observed)
        if "tree" in self._about and (node := trees.follow(self._about["tree"], seen)):
            return node.get("probe")
        move = self._strategy.step([("probe", *pair) for pair in seen.items()])
        return move[1] if move else None

    @quietly
    def decide(self, observed: Mapping[str, Any] | None = None) -> Any:
        """The solution to commit to now, by item name."""
        return self._strategy.decide(self._seen(observed))

    def step(self, history: Iterable[tuple[str, str, Any]] = ()) -> Move | None:
        """The move after these (action, item, value) moves: ("probe" or "place", item), or None."""
        if self.fitted_problem.interleaved:
            return self._strategy.step(history)
        name = self.next(read_history(history)[0])
        return None if name is None else ("probe", name)

    @quietly
    def tree(self, max_nodes: int = TREE_NODES) -> dict[str, Any]:
        """The moves as plain data, with thresholds. Deep levels are `folded`."""
        most = whole(1)(max_nodes, "max_nodes")
        if self.fitted_problem.interleaved and (policy := self._strategy.policy):
            root = trees.from_values(policy.tree(min(most, 60))["root"])
        else:
            root = trees.of_strategy(self._strategy, most)
        about = {"problem": self.fitted_problem.name, "model": self.model, "budget": self.budget}
        return {"format": saving.FORMAT, **about, "value": self.value, "root": root}

    def to_dict(self) -> SavedPlan:
        """The form of a saved plan."""
        if "tree" not in self._about:
            # Where a move is slow to find, fewer of them are written out.
            nodes = min(TREE_NODES, affordable_rows(self.fitted_problem, self.budget) // 4)
            self._about["tree"] = self.tree(nodes)["root"]
        return saving.as_data(self._fitted, self._about)

    def save(self, path: PathLike) -> None:
        Path(path).expanduser().write_text(to_json(self.to_dict()) + "\n", encoding="utf-8")


def _unfitted(fitted: Fitted, about: AboutPlan) -> Plan:
    return Plan(fitted, about, None)


def load_plan(path: PathLike) -> Plan:
    """Open a saved plan, or the plan in a run's `policy.json`."""
    return saving.read(path, _unfitted)


@quietly
def plan_for(
    instance: Instance, budget: float, seed: int, split: str, max_rows: int | None = None
) -> Plan:
    if (samples := instance.samples) is None:
        raise InputError("a plan needs samples: give a table, or an instance from from_samples")
    if instance.constraints:
        raise InputError("a plan cannot honour hidden, limits or after; use policy instead")
    most = max_rows or affordable_rows(problem_of(instance), budget)
    folds = folds_of(samples.columns, samples.aligned, instance.names, split, seed, most)
    used = replace(samples, columns=folds.final, aligned=folds.joint, seed=seed)
    final = Fitted(empirical.skeleton_of(instance), used, budget)
    verdict = validated(final, folds, split)
    reading = [notice for notice in instance.notices if not notice.startswith(CORRELATED)]
    about: AboutPlan = {
        "model": verdict.winner.name, "split": split, "notices": [*reading, *folds.notices],
        **verdict.figures,
    }  # fmt: skip
    about = held_to(
        perfect_value(final.problem, samples, split),
        about,
        final.problem.sign,
        final.problem.least_value,
    )
    return Plan(final, about, verdict.strategy)


def plan(
    source: Source | Instance,
    problem: str | None = None,
    budget: float | None = None,
    seed: int = 0,
    *,
    split: str = "random",
    max_rows: int | None = None,
    time_limit: float | None = TIME_LIMIT,
    **options: Any,
) -> Plan:
    """What to probe within a hard budget, and what that gets on new rows.

    Several candidates are fitted, and cross-validation picks one. `split="last"` always validates
    on rows later than the fitted ones. Further keywords are those of `from_samples`.
    """
    settings = Settings.checked(None, seed, time_limit=time_limit)
    if budget is None:
        raise InputError("budget is missing")
    budget, split = non_negative(budget, "budget"), one_of(*SPLITS)(split, "split")
    max_rows = None if max_rows is None else whole(FEWEST_ROWS)(max_rows, "max_rows")
    if isinstance(source, Instance):
        if options or problem not in (None, source.problem):
            extra = next(iter(options), "problem")
            raise InputError(f"an instance is read already, so {extra} does not apply")
        instance = source
    elif problem is None:
        raise InputError("problem is missing")
    else:
        instance = from_samples(source, problem, seed=settings.seed, **options)
    try:
        with clock.limited(settings.time_limit):
            return plan_for(instance, budget, settings.seed, split, max_rows)
    except Overrun as reason:
        raise InputError(f"no plan: it {reason}; lower max_rows or the budget") from None
