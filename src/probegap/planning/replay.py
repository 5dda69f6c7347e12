"""Following a policy through one row of samples."""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np

from probegap.measuring.policy import Move
from probegap.model.arrays import Floats
from probegap.problems import Problem
from probegap.problems.core.observations import as_observed, observe
from probegap.runtime import clock


class Followed(Protocol):
    def step(self, history: Iterable[tuple[str, str, Any]]) -> Move | None: ...

    def decide(self, observed: dict[str, Any]) -> Any: ...


def replay(policy: Followed, problem: Problem, row: Floats) -> tuple[float, float]:
    """What the policy really ends with on one row, and what it spends."""
    truth, history = (
        dict(zip(problem.names, row.tolist(), strict=True)),
        list[tuple[str, str, Any]](),
    )
    while move := policy.step(history):
        history.append((*move, truth[move[1]]))
    seen = {name: value for action, name, value in history if action == "probe"}
    spend = sum(problem.outcomes.costs[problem.index_of[name]] for name in seen)
    if problem.interleaved:
        placed = [name for action, name, _ in history if action == "place"]
        return max(problem.realised(placed[:-1], row), problem.realised(placed, row)), spend
    if not problem.on_points:
        return problem.realised(policy.decide(seen), row), spend
    world, state = as_observed(problem, observe(problem, truth))
    return world.realised(policy.decide(seen), world.known(state)), spend


def replayed(policy: Followed, problem: Problem, rows: Floats) -> Floats:
    """By row: the objective, and the spend."""
    results = np.empty((len(rows), 2))
    for at, row in enumerate(rows):
        clock.current().check()
        results[at] = replay(policy, problem, row)
    return results
