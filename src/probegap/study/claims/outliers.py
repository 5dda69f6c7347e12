"""Sections 3 and 4, and Appendices D and E: the outlier LPs and their roundings."""

import math
from itertools import product

import numpy as np

from probegap.engine.outcomes import with_slack
from probegap.evaluate.estimate import ratio
from probegap.problems.building import build
from probegap.study.claims.ledger import Check, Trial, claim
from probegap.study.claims.trials import chained, random_trials

jobs = random_trials("completion_time", (6, 8, 10), 180)
at_sites = random_trials("k_median", (6, 8, 9), 180)
anywhere = random_trials("k_median", (6, 8), 180, centers="any")
tree = random_trials("spanning_tree", (6, 8, 9), 240)
machines = random_trials("makespan", (6, 8), 200)


def _spend(trial: Trial) -> float:
    return float(trial.problem.outcomes.costs[trial.rounding.probed].sum())


def _rounded(trial: Trial, found: float, factor: float = math.nan, **details: str) -> Check:
    """A rounding that buys every probe proves nothing."""
    informative = trial.leaves_some and not trial.rounding.probed.all()
    return Check(found, informative, details, bool(trial.rounding.fallback), factor)


def lp_is_a_bound(trial: Trial) -> Check:
    lp = trial.value("lp_bound")
    return Check(
        ratio(lp, trial.adapt) if lp else 0.0, lp > 0, {"ratio": "lp_bound / adaptive_soft"}
    )


def rounding_keeps_both_bounds(trial: Trial) -> Check:
    """The worse of cost over C and the unprobed objective over the LP, before any fallback."""
    cost, rest = trial.rounding.missed or (_spend(trial), trial.rounding.rest)
    return _rounded(
        trial, max(cost / trial.budget, ratio(rest, trial.rounding.lp_value) if rest else 0.0)
    )


def _against_adapt(trial: Trial, solver: str, allowed: int) -> Check:
    """Overspending makes the ratio infinite."""
    factor = ratio(trial.value(solver), trial.adapt)
    kept = _spend(trial) <= with_slack(allowed * trial.budget)
    return _rounded(trial, factor if kept else math.inf, factor, ratio=f"{solver} / adaptive_soft")


@claim(
    "3.1", "Pairs of jobs across a split cost at most the jobs and pairs within its sides", 1, jobs
)
def recombinant(trial: Trial) -> Check:
    problem, counts = trial.problem, trial.problem.outcomes.counts
    sides = np.array(list(product([0.0, 1.0], repeat=problem.n)))
    worst = 0.0
    for lengths in problem.known(np.array([0 * counts, counts - 1, counts])):
        delays = np.outer(lengths, problem.item_array("weight"))
        pairs = np.minimum(delays, delays.T)
        across = float(((sides @ pairs) * (1 - sides)).sum(axis=1).max())
        worst = max(worst, ratio(across, np.triu(pairs).sum() - across) if across else 0.0)
    return Check(worst)


claim("3.2", "The scheduling LP ≤ ADAPT", 1, jobs)(lp_is_a_bound)
claim("3.3", "The rounded set costs ≤ 3C, and the unprobed jobs ≤ 3 LP", 3, jobs)(
    rounding_keeps_both_bounds
)


@claim("3.4", "Completion time: LP rounding ≤ 8 ADAPT, at cost 3C", 8, jobs)
def completion_time(trial: Trial) -> Check:
    return _against_adapt(trial, "lp_rounding_paper", 3)


claim("4.1", "The k-median LP ≤ ADAPT", 1, chained(at_sites, anywhere))(lp_is_a_bound)
claim(
    "4.2",
    "The outliers cost ≤ 5C, and the rest cluster within 5 LP",
    5,
    chained(at_sites, anywhere),
)(rounding_keeps_both_bounds)


@claim("4.3", "k-median at fixed centres: ≤ 29 ADAPT, at cost 5C", 29, at_sites)
def fixed_centres(trial: Trial) -> Check:
    return _against_adapt(trial, "lp_rounding_paper", 5)


@claim("4.4", "Items as centres: ≤ 8 ADAPT with 2K medians, at cost 5C", 8, anywhere)
def doubled_centres(trial: Trial) -> Check:
    return _against_adapt(trial, "lp_rounding_2k", 5)


@claim("D.1", "Expected distance obeys the triangle inequality", 1, tree)
def triangle(trial: Trial) -> Check:
    metric = trial.problem.abilities().metric
    assert metric is not None
    d = metric.distances[metric.point_count :, metric.point_count :]
    detours = d[:, :, None] + (d + np.diag(np.full(len(d), np.inf)))[None, :, :]
    detours[np.arange(len(d)), np.arange(len(d))] = np.inf
    shortest = detours.min(axis=1)
    return Check(max(ratio(d[a, b], shortest[a, b]) for a in range(len(d)) for b in range(a)))


claim("D.2", "The cut LP ≤ ADAPT", 1, tree)(lp_is_a_bound)


@claim("D.3", "The tree on the probed items ≤ 2 ADAPT", 2, tree)
def probed_tree(trial: Trial) -> Check:
    data = trial.instance.to_dict()
    items = [
        item for item, probed in zip(data["items"], trial.rounding.probed, strict=True) if probed
    ]
    own = Trial(build(data | {"items": items}), 0.0).value("full_information") if items else 0.0
    return _rounded(trial, ratio(own, trial.adapt))


@claim("D.4", "The tree on the unprobed items ≤ 8 ADAPT", 8, tree)
def unprobed_tree(trial: Trial) -> Check:
    return _rounded(trial, ratio(trial.rounding.rest, trial.adapt))


@claim("D.5", "Spanning tree: ≤ 11 ADAPT, at cost 4C", 11, tree)
def spanning_tree(trial: Trial) -> Check:
    return _against_adapt(trial, "lp_rounding_paper", 4)


@claim(
    "E.1",
    "Makespan: the set costs ≤ 4C; no constant is stated, so the factor is reported",
    4,
    machines,
)
def makespan(trial: Trial) -> Check:
    factor = ratio(trial.value("lp_rounding_paper"), trial.adapt)
    return _rounded(trial, _spend(trial) / trial.budget, factor, ratio="spend / budget")
