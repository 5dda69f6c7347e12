"""Appendix E. It states no constant, so its cost is checked, and each step of its proof.

At a guessed load, a job's outcomes above the load are its *large* part. The rest has an *effective
size*. Jobs *pass* if their large parts sum to at most the load, and their effective sizes to at
most 18 a machine. Each step below is a ratio that must not exceed 1.
"""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from probegap.evaluate.estimate import ratio
from probegap.model.arrays import Floats, States
from probegap.model.rules import with_slack
from probegap.paper.claims.claim_case import ClaimCase, Run
from probegap.paper.claims.families import crowded_machines, finds
from probegap.paper.claims.ledger import TOLERANCE, Check, Control, claim
from probegap.paper.claims.outliers import both_stages, stage_factors
from probegap.paper.claims.random_cases import chained, random_cases
from probegap.problems import problem_of
from probegap.solvers import Solver
from probegap.solvers.case import Case
from probegap.solvers.paper.rounding import lp_rounding, rounded
from probegap.solvers.result import Result

BUDGETS, ROOM, GUESS_STEP = 4, 18, 2**0.25
LARGEST_EXACT = 12  # The steps that need ADAPT are checked up to this many jobs.


def _parts(tried: ClaimCase, state: States, load: float, machines: int) -> tuple[Floats, Floats]:
    """Each job's large part and effective size, in units of the load."""
    problem = tried.problem
    lengths, seen = problem.values[:, :-1] / load, state != problem.outcomes.counts
    shown = np.arange(lengths.shape[1]) == state[:, None]
    chances = np.where(seen[:, None], shown, problem.outcomes.probs)
    small = np.where(lengths <= 1, lengths, 0.0)
    large = ((lengths - small) * chances).sum(axis=1)
    if machines == 1:
        return large, (small * chances).sum(axis=1)
    return large, np.log((machines**small * chances).sum(axis=1)) / math.log(machines)


def _shares_of_room(tried: ClaimCase, load: float) -> tuple[Floats, Floats]:
    machines = tried.instance.keys["machines"]
    large, effective = _parts(tried, tried.referee.unprobed, load, machines)
    return large, effective / (ROOM * machines)


def _guess_was_needed(tried: ClaimCase, load: float) -> float:
    """At the guess before, the jobs must not pass even after probes of cost 2C.

    Any mixture of the two limits is a fractional knapsack that bounds how well they can do.
    """
    large, effective = _shares_of_room(tried, load / GUESS_STEP)
    costs = tried.problem.outcomes.costs

    def left(mixture: float) -> float:
        sizes = mixture * large + (1 - mixture) * effective
        order = np.argsort(-sizes / np.maximum(costs, 1e-300))
        short = np.cumsum(costs[order]) - 2 * tried.budget
        return float(sizes[order] @ np.clip(short / np.maximum(costs[order], 1e-300), 0, 1))

    low, high = 0.0, 1.0
    for _ in range(60):  # It is concave in the mixture.
        a, b = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (a, high) if left(a) < left(b) else (low, b)
    alone = np.maximum(large, effective)[tried.problem.means > 0].min()  # Some job stays unprobed.
    return 1 / max(left(low), float(alone))


def _schedule_passes(run: Run, state: States) -> float:
    """List scheduling passes on each machine, once the average one has room for another job."""
    tried, machines = run.tried, run.tried.referee.machines_of(run.solution(state))
    total = float(tried.problem.known(state).sum())
    if machines is None or not total:
        return math.inf if machines is None else 0.0
    count, best = min(tried.instance.keys["machines"], tried.problem.n), math.inf
    load = 2.0 ** math.floor(math.log2(total / (1 + ROOM * count)))
    while True:
        large, effective = _parts(tried, state, load, count)
        fullest = max(effective[jobs].sum() for jobs in machines)
        best = min(best, float(max(large.sum(), fullest / ROOM)))
        if large.sum() <= 1 - TOLERANCE and effective.sum() <= (ROOM - 1) * count:
            return best
        load *= 2


def _best_without_outliers(tried: ClaimCase) -> float:
    """The proof's X*: the least expected makespan of the jobs that probes of cost 2C leave."""
    items, room, best = tried.instance.items, with_slack(2 * tried.budget), math.inf
    for size in range(len(items) + 1):
        for kept in combinations(items, size):
            spent = sum(item.cost for item in items if item not in kept)
            if spent > room or any(spent + item.cost <= room for item in kept):
                continue
            if not kept:
                return 0.0
            rest = problem_of(replace(tried.instance, items=kept))
            best = min(best, float(rest.stop_values(rest.outcomes.unprobed())[0]))
    return best


def _steps(tried: ClaimCase, run: Run) -> dict[str, float]:
    if run.result.probed is None:  # The steps of the proof are about one set.
        return {}
    load, steps = rounded(tried.case, tried.budget).lp_value, {}
    if load:
        large, effective = (part[~run.probed].sum() for part in _shares_of_room(tried, load))
        steps["unprobed large parts / twice the guess"] = float(large / 2)
        steps["unprobed effective sizes / 36 a machine"] = float(effective / 2)
        steps["room at the guess before / what the jobs need"] = _guess_was_needed(tried, load)
    if run.decide:
        states = (state for state, _ in tried.referee.outcomes(run.probed))
        steps["the fullest machine / its room"] = max(_schedule_passes(run, s) for s in states)
    if tried.problem.n <= LARGEST_EXACT:
        best = tried.case.cache.once("X*", lambda: _best_without_outliers(tried))
        steps["X* / twice ADAPT"] = ratio(best, 2 * tried.adapt) if best else 0.0
    return steps


def _on_one_machine(case: Case) -> Result:
    result = lp_rounding(case)
    plan = replace(result.plans[0], decide=lambda problem, _: [list(problem.names)])
    return replace(result, plans=(plan,))


@claim(
    "E.1",
    "Makespan: the set costs ≤ 4C, and each step of the proof holds; no constant is stated",
    BUDGETS,
    chained(crowded_machines, random_cases("makespan", (6, 8), 150), finds("makespan")),
    Control("every job on one machine", Solver("one_machine", _on_one_machine, "over")),
    of_solver=True,
)
def makespan(tried: ClaimCase) -> Check:
    """The ratio is the cost over C, unless a step fails. Then it is 4 times that step's ratio."""
    runs = both_stages(tried)
    run = max(runs.values(), key=lambda own: own.spend)
    if not run.keeps(BUDGETS):
        return Check(run.spend / tried.budget, details={"ratio": "spend / budget"})
    each = [_steps(tried, own) for own in runs.values()]
    steps = {name: max(found[name] for found in each) for name in each[0]}
    ratios = {"spend / budget": run.spend / tried.budget}
    ratios |= {
        f"4 × {name}": BUDGETS * step for name, step in steps.items() if step > 1 + TOLERANCE
    }
    worst, factors = max(ratios, key=ratios.__getitem__), {}
    if tried.problem.n <= LARGEST_EXACT:
        factors = stage_factors(tried, {column: own.cost() for column, own in runs.items()})
    return Check(ratios[worst], run.leaves_some, {"ratio": worst}, False, factors, steps)
