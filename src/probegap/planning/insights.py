"""What a single run finds beyond its table: the tree, where the gap comes from, and checks on the
samples. Each part has a small allowance, and leaves a notice if it is left out."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from probegap.evaluate.scorer import Scorer
from probegap.io import empirical
from probegap.measuring.policy import policy_in
from probegap.measuring.rows import case_of
from probegap.measuring.settings import Settings, SolverChoice
from probegap.model import sphere
from probegap.model.arrays import Mask, quietly
from probegap.model.errors import InputError, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.model.rules import Terms
from probegap.model.seeds import stream
from probegap.planning.findings import Findings, Map, MappedItem, UncutScore
from probegap.problems import problem_of
from probegap.problems.core.second_stage import within
from probegap.runtime import clock
from probegap.runtime.kernel_forms import sized
from probegap.solvers import SOLVERS, solver_named
from probegap.solvers.cache import CaseCache

PART_SECONDS = 8.0
QUICK_SECONDS = 3.0
SLOW_LEAF_SECONDS = 0.001
MOST_ROUNDS = 6
UNCUT_TRIALS = 4_000
MAP_SAMPLES = 300
SET_SOLVERS = ("best_set", "greedy", "lp_within_budget")
Part = TypeVar("Part")


class _Findings:
    def __init__(
        self, cache: CaseCache, terms: Terms, solvers: Sequence[str], settings: Settings
    ) -> None:
        self.problem, self.solvers = cache.problem, solvers
        limit = min(settings.time_limit, PART_SECONDS)
        self.settings = replace(
            settings, solvers=SolverChoice(tuple(solvers)), precision=None, time_limit=limit
        )
        self.case = case_of(cache, terms, self.settings)

    def _first(self, names: tuple[str, ...]) -> tuple[str, Mask] | None:
        """The first of these that was asked for and is within the allowance."""
        for name in (name for name in names if name in self.solvers):
            try:
                if (probed := SOLVERS[name].run(self.case).probed) is not None:
                    return name, probed
            except Skipped:
                continue
        return None

    def tree(self) -> dict[str, Any] | None:
        for name in ("adaptive_hard", "two_rounds", "adaptive_greedy"):
            solver = SOLVERS[name]
            applies = self.case.rules.extras.isdisjoint(solver.declines)
            if name in self.solvers and applies and not solver.objection(self.problem):
                leaf_seconds = within(self.problem.second_stages(), 1.0)[0].seconds
                slow = self.problem.interleaved or leaf_seconds > SLOW_LEAF_SECONDS
                return policy_in(self.case, name).tree(60 if slow else 1_500)
        return None

    def sources(self) -> dict[str, float]:
        """The rungs between the best set and the optimum, where they are quick."""
        if not {"best_set", "adaptive_hard"} <= set(self.solvers):
            return {}
        quick = replace(self.case, scorer=replace(self.case.scorer, seconds=QUICK_SECONDS))
        depth = self.case.depth
        rounds = [f"rounds_{count}" for count in range(2, min(depth - 1, MOST_ROUNDS) + 1)]
        found: dict[str, float] = {"depth": depth}
        for solver in map(solver_named, ["mixed_set", *rounds]):
            try:
                if not solver.objection(self.problem):
                    found[solver.name] = solver.run(quick).estimate.value
            except Skipped:
                continue
        return found

    def uncut(self) -> UncutScore | None:
        if not (self.problem.instance.cut and self.problem.instance.samples) or not (
            chosen := self._first(SET_SOLVERS)
        ):
            return None
        problem = problem_of(empirical.uncut(self.problem.instance))
        scorer = Scorer(problem, self.settings.seed, trials=UNCUT_TRIALS, seconds=PART_SECONDS)
        nothing, probed = scorer.set(np.zeros(problem.n, bool)), scorer.set(chosen[1])
        net = self.case.net(probed, problem.outcomes.costs[chosen[1]].sum())
        return {
            "solver": chosen[0], "none": nothing.value, "value": net.value, "low": net.low,
            "high": net.high, "method": net.method, "approximation": net.approximation,
            "trials": net.trials, "missed_precision": net.missed_precision, "note": net.note,
        }  # fmt: skip

    def map(self) -> Map | None:
        """The solution for the likeliest outcome of the chosen set."""
        problem, instance = self.problem, self.problem.instance
        points = instance.coordinates
        if (
            not points
            or len(points[0]) != 2
            or problem.n > 200
            or instance.tests
            or instance.has_signals
        ):
            return None
        chosen = self._first((*SET_SOLVERS, "lp_rounding", "none"))
        if chosen is None:
            return None
        probed, rng = chosen[1], stream(self.settings.seed, "map")
        state = np.where(probed, problem.outcomes.probs.argmax(axis=1), problem.outcomes.counts)
        if model := problem.abilities().scenarios:
            groups = model.listing.partition(probed)
            state = model.listing.states_of(groups)[groups.masses.argmax()]
        flat = sphere.flat_map(np.array(points)) if instance.on_sphere else np.asarray
        items: list[MappedItem] = []
        for index, item in enumerate(instance.items):
            own = (
                empirical.present(instance.samples.columns[index])
                if instance.samples
                else np.zeros((0, 2))
            )
            items.append({
                "name": item.name, "points": item.values.astype(int).tolist(),
                "probs": item.probs.tolist(),
                "seen": int(item.values[state[index]]) if probed[index] else None,
                "samples": flat(rng.permutation(own)[:MAP_SAMPLES]).tolist(),
            })  # fmt: skip
        solution = problem.solution(state.astype(np.int32))
        return {
            "solver": chosen[0], "points": flat(np.array(points)).tolist(), "items": items,
            "solution": solution, "unit": instance.unit, "on_sphere": instance.on_sphere,
        }  # fmt: skip


def _in_words(reason: Exception, settings: Settings) -> str:
    """An extra that fails must not cost the run its table, unless we are debugging."""
    if isinstance(reason, InputError | Overrun | Skipped):
        return str(reason)
    if settings.debug:
        raise reason
    return f"{type(reason).__name__}: {reason}"


@quietly
def insights(
    cache: CaseCache, terms: Terms, solvers: Sequence[str], settings: Settings
) -> Findings:
    findings, notices = _Findings(cache, terms, solvers, settings), list[str]()

    def part(title: str, find: Callable[[], Part]) -> Part | None:
        try:
            with clock.limited(2 * findings.settings.time_limit), sized(cache.size):
                return cast(Part, json.loads(json.dumps(find())))
        except Skipped:
            pass  # The table already says that its solver was too large.
        except Exception as reason:
            notices.append(f"{title} was left out ({_in_words(reason, settings)}).")
        return None

    return {
        "notices": notices,
        "tree": part("The decision tree", findings.tree),
        "sources": part("The split of the gap", findings.sources) or {},
        "uncut": part("The score on uncut samples", findings.uncut),
        "map": part("The map", findings.map),
    }


def validated_plan(instance: Instance, terms: Terms, split: str, settings: Settings) -> Findings:
    """The plan in its saved form, or why there is none."""
    with clock.paused():
        from probegap.planning.plan import plan_for

    try:
        with clock.limited(settings.time_limit):
            return {"plan": plan_for(instance, terms, settings.seed, split).to_dict()}
    except Exception as reason:
        return {"no_plan": _in_words(reason, settings)}
