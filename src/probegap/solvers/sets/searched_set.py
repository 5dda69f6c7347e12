"""The best set that greedy growth and local search find, at any size.

The search has several starts: a set grown from nothing, a set shrunk from everything, which finds
items that gain only together, and the set of `greedy`. Each is improved by exchanges. All of this
happens on one sample of worlds. A second sample picks among the results, and a third scores the
winner.
"""

from dataclasses import dataclass, replace

import numpy as np

from probegap.evaluate.gains import set_gains
from probegap.model.arrays import Floats, Mask
from probegap.model.errors import Skipped
from probegap.problems.core.second_stage import deciding_as_scored
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.case import Case
from probegap.solvers.registry import register_solver
from probegap.solvers.result import Result
from probegap.solvers.sets.greedy import greedy_seconds, greedy_set
from probegap.solvers.sets.local_search import SetSearch
from probegap.solvers.sets.picking import best_of_sets

SEARCHING_SHARE, GREEDY_SHARE = 0.14, 0.03
# How many times the gains may be measured: so many for each probe of the set, and so many more.
LOOKS_PER_PROBE, SPARE_LOOKS = 5, 20
FEWEST_LOOKS, MOST_EXTRA_LOOKS = 12, 2_000


@dataclass(frozen=True)
class SearchedSet:
    probed: Mask
    gains: Floats  # What each item gains, given the other members.
    detail: str
    approximate: bool


def best_found(case: Case) -> SearchedSet:
    return case.cache.once(("searched", case.rules.terms, case.seconds), lambda: _search(case))


def _search(case: Case) -> SearchedSet:
    problem, seconds = case.problem, time_shares.seconds_for(case, SEARCHING_SHARE)
    depth = time_shares.typical_probes(case)
    if not depth or (depth == problem.n and not case.rules.extras):
        return SearchedSet(problem.worth_probing & (depth > 0), np.zeros(problem.n), "", False)
    wanted = LOOKS_PER_PROBE * depth + SPARE_LOOKS
    gains = set_gains(problem, case.scorer.seed, depth, seconds / wanted)
    time_shares.require(
        case, max(FEWEST_LOOKS * gains.seconds, _least_scoring_seconds(case, depth))
    )
    looks = cost.how_many(seconds, gains.seconds, FEWEST_LOOKS, wanted + MOST_EXTRA_LOOKS)
    search = SetSearch(gains, case.rules, problem.worth_probing, looks)
    probed = best_of_sets(case, search.local_optima(_greedy_start(case, depth), depth))
    return SearchedSet(probed, search.gains(probed), gains.note, bool(gains.approximation))


def _least_scoring_seconds(case: Case, depth: int) -> float:
    own, probed = case.problem.abilities(), np.arange(case.problem.n) < depth
    if own.set_formula or own.scenarios:
        return 0.0
    worlds = min(time_shares.FEWEST_TRIALS, case.scorer.world_count(probed))
    stages = case.problem.second_stages(probed)
    return min(stage.setup_seconds + worlds * stage.seconds for stage in stages)


def _greedy_start(case: Case, depth: int) -> list[Mask]:
    try:
        quick = greedy_seconds(case, depth) <= time_shares.seconds_for(case, GREEDY_SHARE)
        return [greedy_set(case).probed] if quick else []
    except Skipped:
        return []


def scored_set(case: Case, probed: Mask, detail: str) -> Result:
    """Like `Case.probe`, but with a second stage and a number of trials that fit the time."""
    problem = case.problem
    own = problem.abilities()
    same = own.tests and own.tests.equivalent_set(probed)
    unsampled = own.set_formula or own.scenarios or (same and same[0].abilities().set_formula)
    if unsampled or case.scorer.evaluation == "exact":
        return case.probe(probed, detail)
    stages = problem.second_stages(probed)
    failure = Skipped()
    for stage in stages[time_shares.scoring_stage(case, probed, case.scorer.world_count(probed)) :]:
        try:
            estimate = time_shares.scorer_for(case, stage.seconds).first_of([stage], probed)
        except Skipped as unproven:
            failure = unproven
            continue
        decide = None if problem.interleaved else deciding_as_scored(stage.approximation)
        return case.set_result(probed, estimate, detail, decide)
    raise failure


@register_solver("searched_set")
def searched_set(case: Case) -> Result:
    def scored() -> Result:
        found = best_found(case)
        result = scored_set(case, found.probed, found.detail)
        return replace(result, approximate_choice=found.approximate)

    # The adaptive heuristics ask for it too.
    return (
        scored() if case.scorer.precision else case.cache.once(("searched set", case.how), scored)
    )
