"""Following a policy, or a strategy, through rows of samples."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.measuring.policy import Policy
from probegap.model.arrays import Floats
from probegap.model.features import Features
from probegap.planning.strategy import Strategy
from probegap.problems import Problem
from probegap.problems.core.observations import as_observed, observe
from probegap.runtime import clock

# On a larger table it is quicker to decide row by row, since that leaves out the far rows.
FEW_CELLS = 3_500


def realised(problem: Problem, solution: Any, row: Floats) -> float:
    if not problem.on_points:
        return problem.realised(solution, row)
    truth = dict(zip(problem.names, row.tolist(), strict=True))
    world, state = as_observed(problem, observe(problem, truth))
    return world.realised(solution, world.known(state))


def _by_row(play: Callable[[int], tuple[float, float]], count: int) -> Floats:
    results = np.empty((count, 2))
    for at in range(count):
        clock.current().check()
        results[at] = play(at)
    return results


def policy_replayed(policy: Policy, problem: Problem, rows: Floats) -> Floats:
    """By row: the objective that it really ends with, and what it spends."""

    def play(at: int) -> tuple[float, float]:
        row, history = rows[at], list[tuple[str, str, Any]]()
        while move := policy.step(history):
            history.append((*move, row[problem.index_of[move[1]]].tolist()))
        seen = {name: value for action, name, value in history if action == "probe"}
        spend = sum(problem.outcomes.costs[problem.index_of[name]] for name in seen)
        if problem.interleaved:
            placed = [name for action, name, _ in history if action == "place"]
            return max(problem.realised(placed[:-1], row), problem.realised(placed, row)), spend
        return realised(problem, policy.decide(seen), row), spend

    return _by_row(play, len(rows))


def _probed(
    strategy: Strategy, row: Floats, features: Features | None, at: int
) -> tuple[dict[int, Any], dict[str, float]]:
    """What it sees on one row. It is shown only the features that it has paid for."""

    def shown(names: list[str]) -> dict[str, float]:
        return {name: features.columns[name].values[at] for name in names} if features else {}

    fitted, seen = strategy.fitted, dict[int, Any]()
    readings = shown(features.context) if features else {}
    while (probe := strategy.next(seen, readings)) != STOP:
        seen[probe] = row[probe].tolist() if probe < fitted.problem.n else None
        if features and probe >= fitted.problem.n:
            readings |= shown(features.signals[fitted.names[probe]])
    return seen, readings


def _decided_together(strategy: Strategy, rows: Floats, seen: list[dict[int, Any]]) -> Floats:
    fitted, by_items = strategy.fitted, defaultdict(list)
    assert strategy.smoothing is not None
    for at, own in enumerate(seen):
        by_items[tuple(sorted(own))].append(at)
    values = np.empty(len(rows))
    for items, places in by_items.items():
        picks = fitted.picks(list(items), rows[places][:, list(items)], strategy.smoothing)
        for at, pick in zip(places, picks, strict=True):
            clock.current().check()
            values[at] = fitted.problem.realised(pick, rows[at])
    return values


def replayed(strategy: Strategy, rows: Floats, features: Features | None) -> Floats:
    """The same, net of the price."""
    fitted, problem = strategy.fitted, strategy.fitted.problem
    features, waiting = features if strategy.purchases else None, list[dict[int, Any]]()
    is_small = fitted.picks_one and strategy.smoothing and fitted.rows.size <= FEW_CELLS
    together = is_small and not features

    def play(at: int) -> tuple[float, float]:
        seen, readings = _probed(strategy, rows[at], features, at)
        spend = sum(fitted.rules.costs[probe] for probe in seen)
        if together:
            waiting.append(seen)
            return np.nan, spend
        if features or problem.on_points:
            return realised(problem, strategy.decide(seen, readings), rows[at]), spend
        # Candidates with one belief often see the same, and deciding is most of a replay.
        key = "decision", strategy.smoothing, frozenset(seen.items())
        solution = fitted.cache.once(key, lambda: strategy.decide(seen))
        return realised(problem, solution, rows[at]), spend

    if problem.interleaved and strategy.policy:
        results = policy_replayed(strategy.policy, problem, rows)
    else:
        results = _by_row(play, len(rows))
    if waiting:
        results[:, 0] = _decided_together(strategy, rows, waiting)
    results[:, 0] -= problem.sign * fitted.terms.price * results[:, 1]
    return results
