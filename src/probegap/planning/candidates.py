"""The ways of planning that compete, from the simplest on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.measuring.policy import Policy, policy_in
from probegap.measuring.rows import case_of
from probegap.measuring.settings import Settings
from probegap.model.errors import Skipped
from probegap.planning import choosing
from probegap.planning.beliefs import (
    EVERY_ROW_ALIKE,
    LOCAL_REGRESSION,
    NEIGHBOURS,
    REGRESSION,
    Smoothing,
)
from probegap.planning.findings import Node
from probegap.planning.fitted import Fitted, Seen, with_values
from probegap.planning.informative import informative_set
from probegap.planning.signals import following
from probegap.planning.strategy import Strategy
from probegap.problems.core.observations import with_stand_ins

SOLVER_SECONDS, SOLVER_TRIALS = 2.0, 500  # For the independent model, on each fold.


@dataclass(frozen=True)
class Candidate:
    name: str
    adaptive: bool
    fit: Callable[[Fitted], Strategy]
    applies: Callable[[Fitted], bool]
    restore: Callable[[Fitted, Node], Strategy] | None = None  # From its saved purchases.


def _policy(fitted: Fitted, *solvers: str) -> Policy:
    """That of the first solver which is predicted to be quick."""
    settings = Settings(seed=fitted.samples.seed, trials=SOLVER_TRIALS, time_limit=SOLVER_SECONDS)
    case = case_of(fitted.cache, fitted.terms, settings)
    for solver in solvers[:-1]:
        try:
            return policy_in(case, solver)
        except Skipped:
            continue
    return policy_in(case, solvers[-1])


def _no_probes(fitted: Fitted) -> Strategy:
    policy = _policy(fitted, "none") if fitted.problem.interleaved else None
    return Strategy(fitted, probes=[], policy=policy)


def _independent_set(fitted: Fitted) -> Strategy:
    policy = _policy(fitted, "best_set", "greedy", "searched_set")
    return Strategy(fitted, probes=policy.fixed_probes, policy=policy)


def _independent_policy(fitted: Fitted) -> Strategy:
    try:
        policy = _policy(fitted, "adaptive_hard", *["adaptive_greedy"] * fitted.problem.interleaved)
    except Skipped:
        if fitted.problem.interleaved:
            raise
        return Strategy(
            fitted, choose=partial(choosing.next_probe, fitted, fitted.beliefs(EVERY_ROW_ALIKE))
        )

    def choose(seen: Seen) -> int:
        name = policy.next(with_stand_ins(fitted.problem, fitted.named(seen)))
        return STOP if name is None else fitted.problem.index_of[name]

    return Strategy(fitted, choose=choose, policy=policy)


def _joint_set(smoothing: Smoothing, fitted: Fitted) -> Strategy:
    return Strategy(fitted, smoothing, choosing.set_on_all_rows(fitted))


def _informative_set(smoothing: Smoothing, fitted: Fitted) -> Strategy:
    portfolio, beliefs = choosing.set_on_all_rows(fitted), fitted.beliefs(NEIGHBOURS)
    probes = fitted.cache.once("informative", lambda: informative_set(fitted, beliefs, portfolio))
    return Strategy(fitted, smoothing, probes)


def _joint_policy(smoothing: Smoothing, fitted: Fitted) -> Strategy:
    beliefs, sign = fitted.beliefs(smoothing), fitted.problem.sign
    records = (sign * beliefs.table).max(axis=0)

    def choose(seen: Seen) -> int:
        if fitted.picks_one and (known := with_values(seen)):
            in_hand = max(_worst_of_level(fitted, *pair) for pair in known.items())
            if in_hand >= records[~fitted.mask(seen)].max():  # No other item ever did better.
                return STOP
        return choosing.next_probe(fitted, beliefs, seen)

    return Strategy(fitted, smoothing, choose=choose)


def _worst_of_level(fitted: Fitted, item: int, value: float) -> float:
    """As a reward."""
    levels, sign = fitted.levels(item), fitted.problem.sign
    edges = np.concatenate([[-np.inf], levels.thresholds, [np.inf]])
    return float(sign * edges[levels.level_of(value) + (sign < 0)])


def _by_information(fitted: Fitted) -> Strategy:
    choose = partial(choosing.most_informative, fitted, fitted.beliefs(NEIGHBOURS))
    return Strategy(fitted, LOCAL_REGRESSION, choose=choose)


def _has_joint_rows(fitted: Fitted) -> bool:
    """Placing unprobed items relies on independence."""
    return fitted.samples.aligned and not fitted.problem.interleaved and _has_items_to_probe(fitted)


def _has_joint_numbers(fitted: Fitted) -> bool:
    return _has_joint_rows(fitted) and not fitted.problem.on_points


def _picks_one(fitted: Fitted) -> bool:
    """For other problems, every joint set counts what its probes tell."""
    return _has_joint_rows(fitted) and fitted.picks_one and not fitted.problem.probed_only


def _picks_after_few_probes(fitted: Fitted) -> bool:
    """A portfolio of one or two says little. For other problems, all joint policies choose so."""
    few = fitted.item_depth <= 2
    return _has_joint_rows(fitted) and fitted.picks_one and few


def _has_features(fitted: Fitted) -> bool:
    return fitted.features is not None and fitted.samples.aligned and not fitted.problem.interleaved


def _has_context(fitted: Fitted) -> bool:
    return _has_features(fitted) and bool(fitted.features and fitted.features.context)


def _by_features(
    name: str,
    adaptive: bool,
    purchases: Callable[[Fitted], Node],
    applies: Callable[[Fitted], bool],
    smoothing: Smoothing = LOCAL_REGRESSION,
) -> Candidate:
    made = partial(following.SignalStrategy, smoothing)
    return Candidate(name, adaptive, lambda fitted: made(fitted, purchases(fitted)), applies, made)


def _probes_by_features(fitted: Fitted) -> bool:
    return _has_features(fitted) and fitted.depth > 0


def _probes_items_by_features(fitted: Fitted) -> bool:
    return _has_features(fitted) and fitted.item_depth > 0


def _has_items_to_probe(fitted: Fitted) -> bool:
    return bool(fitted.possible[: fitted.problem.n].any())


def _may_move(fitted: Fitted) -> bool:
    return _has_items_to_probe(fitted) or fitted.problem.interleaved


CANDIDATES = (
    Candidate("no probes", False, _no_probes, lambda _: True),
    _by_features("context alone", False, following.context_alone, _has_context),
    Candidate("independent set", False, _independent_set, _has_items_to_probe),
    Candidate("joint set, regression", False, partial(_joint_set, REGRESSION), _has_joint_numbers),
    Candidate("joint set, local", False, partial(_joint_set, LOCAL_REGRESSION), _has_joint_rows),
    Candidate("joint set, neighbours", False, partial(_joint_set, NEIGHBOURS), _has_joint_rows),
    Candidate(
        "informative set, local", False, partial(_informative_set, LOCAL_REGRESSION), _picks_one
    ),
    Candidate(
        "informative set, neighbours", False, partial(_informative_set, NEIGHBOURS), _picks_one
    ),
    _by_features("forest set", False, following.best_set, _probes_by_features),
    Candidate("independent policy", True, _independent_policy, _may_move),
    Candidate(
        "joint policy, regression", True, partial(_joint_policy, REGRESSION), _has_joint_numbers
    ),
    Candidate(
        "joint policy, local", True, partial(_joint_policy, LOCAL_REGRESSION), _has_joint_rows
    ),
    Candidate(
        "joint policy, neighbours", True, partial(_joint_policy, NEIGHBOURS), _has_joint_rows
    ),
    Candidate("joint policy, informative", True, _by_information, _picks_after_few_probes),
    _by_features("forest policy", True, following.best_policy, _probes_by_features),
    _by_features(
        "forest policy, neighbours",
        True,
        following.best_policy,
        _probes_items_by_features,
        NEIGHBOURS,
    ),
)
