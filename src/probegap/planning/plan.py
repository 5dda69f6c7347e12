"""From rows of measurements to advice that was validated on rows that it was not fitted on."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from probegap.engine.outcomes import STOP
from probegap.io import empirical
from probegap.io.samples import ABOUT_THE_MODEL, from_samples
from probegap.io.tables.opening.sources import Source
from probegap.io.text import PathLike, to_json
from probegap.measuring.policy import Move, read_history, refuse_interleaved
from probegap.measuring.settings import SPLITS, TIME_LIMIT, Settings, single_terms
from probegap.model.arrays import quietly
from probegap.model.errors import InputError, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.model.keys import one_of, whole
from probegap.model.rules import Terms
from probegap.planning import saving, trees
from probegap.planning.candidates import CANDIDATES
from probegap.planning.findings import PERCENTILES, AboutPlan, Interval, SavedPlan
from probegap.planning.fitted import Fitted, Seen
from probegap.planning.observed import seen_in
from probegap.planning.strategy import Readings, Strategy
from probegap.planning.validating.drift import drift_notices
from probegap.planning.validating.folds import FEWEST_ROWS, folds_of
from probegap.planning.validating.perfect_knowledge import held_to, perfect_value
from probegap.planning.validating.validation import affordable_rows, validated
from probegap.problems import PROBLEMS, problem_of
from probegap.problems.core.observations import with_stand_ins
from probegap.runtime import clock
from probegap.runtime.kernel_forms import sized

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
        (self.budget, self.price), self.unit = fitted.terms, fitted.samples.unit
        self.model: str = about["model"]
        self.notices: list[str] = list(about["notices"])
        self.value, self.low, self.high = _ends(about)
        self.baseline = float(about["baseline"])
        self.gain, self.adapting = _ends(about["gain"]), _ends(about.get("adapting"))
        self.candidates = pd.DataFrame(about["candidates"], columns=CANDIDATE_COLUMNS)
        chosen = next(candidate for candidate in about["candidates"] if candidate["chosen"])
        self.probes, self.spend = chosen["probes"], chosen["spend"]  # No probes, if it adapts.
        self.percentiles = pd.DataFrame(
            about.get("percentiles"), PERCENTILES, ["plan", "baseline"], dtype=float
        )
        features = fitted.features
        self.signals = {n: list(own) for n, own in features.signals.items()} if features else {}
        self.context = list(features.context) if features else []

    def __repr__(self) -> str:
        interval = f"{self.value:.5g} ({self.low:.5g} to {self.high:.5g})"
        price = f", price={self.price:g}" * bool(self.price)
        return f"Plan({self.model!r}, budget={self.budget:g}{price}, value={interval})"

    def __reduce__(self) -> tuple[Any, ...]:
        return saving.from_data, (self.to_dict(), _unfitted)

    @cached_property
    def _strategy(self) -> Strategy:
        candidate = next(c for c in CANDIDATES if c.name == self.model)
        if candidate.restore:
            return candidate.restore(self._fitted, self._about["purchases"])
        try:
            return candidate.fit(self._fitted)
        except Skipped as reason:
            raise InputError(f"this plan cannot be fitted again here: {reason}") from None

    def _seen(self, observed: Mapping[str, Any] | None) -> tuple[Seen, Readings]:
        refuse_interleaved(self.fitted_problem)
        return seen_in(self._fitted, observed, "purchases" in self._about)

    @quietly
    def next(self, observed: Mapping[str, Any] | None = None) -> str | None:
        """The item or signal to probe after seeing these values, or None to stop.

        They hold the context, and every column of each signal that was probed. None or NaN stands
        for a probe that was paid for and failed.
        """
        (seen, readings), names = self._seen(observed), self._fitted.names
        if "tree" in self._about and "purchases" not in self._about:
            by_name = {names[probe]: value for probe, value in seen.items()}
            if node := trees.follow(self._about["tree"], by_name):
                return node.get("probe")
        with sized(self._fitted.cache.size):
            probe = self._strategy.next(seen, readings)
        return None if probe == STOP else names[probe]

    @quietly
    def decide(self, observed: Mapping[str, Any] | None = None) -> Any:
        """The solution to commit to now, by item name."""
        with sized(self._fitted.cache.size):
            return self._strategy.decide(*self._seen(observed))

    def step(self, history: Iterable[tuple[str, str, Any]] = ()) -> Move | None:
        """The move after these (action, item, value) moves: ("probe" or "place", item), or None."""
        probed, placed = read_history(history)
        if self.fitted_problem.interleaved and (policy := self._strategy.policy):
            moves = {"probe": with_stand_ins(self.fitted_problem, probed), "place": placed}
            return policy.step([(kind, *own) for kind in moves for own in moves[kind].items()])
        name = self.next(probed)
        return None if name is None else ("probe", name)

    @quietly
    def tree(self, max_nodes: int = TREE_NODES) -> dict[str, Any]:
        """The moves as plain data, with thresholds. Deep levels are `folded`."""
        most = whole(1)(max_nodes, "max_nodes")
        if self.fitted_problem.interleaved and (policy := self._strategy.policy):
            root = trees.from_values(policy.tree(min(most, 60))["root"])
        else:
            with sized(self._fitted.cache.size):
                root = trees.of_strategy(self._strategy, most)
        about = {"problem": self.fitted_problem.name, "model": self.model, "value": self.value}
        return saving.heading(self._fitted) | about | {"root": root}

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
    instance: Instance, terms: Terms, seed: int, split: str, max_rows: int | None = None
) -> Plan:
    if (samples := instance.samples) is None:
        raise InputError("a plan needs samples: give a table, or an instance from from_samples")
    most = max_rows or affordable_rows(problem_of(instance), terms.budget, bool(samples.features))
    how = instance.names, split, seed, most
    folds = folds_of(samples.columns, samples.aligned, *how, is_slow=bool(samples.features))
    features = samples.features and samples.features.on_rows(folds.rows)
    used = replace(samples, columns=folds.final, aligned=folds.joint, seed=seed, features=features)
    final = Fitted(empirical.skeleton_of(instance), used, terms)
    with sized(final.cache.size):
        verdict = validated(final, folds, split)
        perfect = perfect_value(final.problem, samples, split)
    notices = [notice for notice in instance.notices if not notice.startswith(ABOUT_THE_MODEL)]
    notices += [*folds.notices, *verdict.notices]
    notices += drift_notices(samples, instance.names) if split == "random" else []
    if features and (not folds.joint or final.problem.interleaved):
        why = "only with selection=probed" if folds.joint else "only where the samples form rows"
        notices.append(f"The plan leaves out the signals and context, which it can use {why}.")
    about: AboutPlan = {
        "model": verdict.winner.name, "split": split, "notices": notices, **verdict.figures,
    }  # fmt: skip
    if verdict.strategy.purchases:
        about["purchases"] = verdict.strategy.purchases
    least = -math.inf if terms.price else final.problem.least_value
    about = held_to(perfect, about, final.problem.sign, least)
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
    price: float | None = None,
    **options: Any,
) -> Plan:
    """What to probe within a hard budget or at a price, and what that gets on new rows.

    Several candidates are fitted, and cross-validation picks one. `split="last"` always validates
    on rows later than the fitted ones. Further keywords are those of `from_samples`.
    """
    settings = Settings.checked(None, seed, time_limit=time_limit)
    if price is not None and problem is not None and "price" in PROBLEMS[problem].keys:
        options, price = options | {"price": price}, None  # A plug-in's own key keeps its name.
    terms, split = single_terms(budget, price), one_of(*SPLITS)(split, "split")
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
            return plan_for(instance, terms, settings.seed, split, max_rows)
    except Overrun as reason:
        raise InputError(f"no plan: it {reason}; lower max_rows or the budget") from None
