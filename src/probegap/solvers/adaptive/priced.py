"""A good adaptive policy at any size, which probes while the gain beats a price.

One probe's gain misleads where items gain only together. So several rules compete: one that looks a
single probe ahead, one that looks two ahead, one that looks to a state in which everything is
probed, and some that open with the strongest members of the searched set, which were judged as a
whole. The best rule then gets its price, on worlds of its own. If none clearly beats that set, the
set is played.

The policy is a lottery over two neighbouring prices. Where its decision tree is small enough to go
through, it spends the budget exactly. Otherwise it aims three standard errors under the budget.
With a given price it never goes below that one, and may then spend less than the budget.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from probegap.engine.outcomes import STOP, product
from probegap.evaluate.estimate import Estimate, joined, standard_error
from probegap.evaluate.gains import gains_note, state_gains
from probegap.evaluate.luck import Luck, Probes, multiples
from probegap.evaluate.scorer import values_in
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped
from probegap.model.rules import with_slack
from probegap.problems.core.second_stage import SecondStage, deciding_as_scored
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.adaptive.against_the_set import (
    Comparison,
    Trial,
    opening_of,
    strongest_first,
    surely_beats,
    the_set,
)
from probegap.solvers.adaptive.interleaved import with_soft_budget
from probegap.solvers.adaptive.priced_rule import PricedRule, Runs
from probegap.solvers.case import Case
from probegap.solvers.registry import needs_independence, register_solver
from probegap.solvers.result import PurePolicy, Result
from probegap.solvers.sets.searched_set import best_found, scored_set

COMPARING_SHARE, PRICING_SHARE = 0.18, 0.1
OPENINGS = (0.5, 0.8, 1.0)  # As shares of the searched set's cost.
FEWEST_WORLDS, ENOUGH_WORLDS, MOST_COMPARING_WORLDS, MOST_PRICING_WORLDS = 24, 300, 3_000, 20_000
MOST_CANDIDATES, MOST_BRANCHES = 12, 50_000
# A run is predicted to look at the gains this many times as often as its budget pays for.
OVERSHOOT = 1.5
STANDARD_ERRORS = 3.0


@dataclass(frozen=True)
class _Lottery:
    """A rule at some prices, each with its chance."""

    rule: PricedRule
    runs: Runs
    draws: tuple[tuple[float, float], ...]
    lucky_spend: float = 0.0  # By how much luck raised the mean spend of those runs.

    def spends(self, runs: Runs) -> Floats:
        return np.sum([p * runs.spends(self.rule.outcomes, price) for price, p in self.draws], 0)

    def values(self, runs: Runs, stage: SecondStage) -> Floats:
        states = [runs.states(self.rule.outcomes, price) for price, _ in self.draws]
        values = values_in(stage, states[0], runs.worlds)
        if len(states) == 2 and (differ := (states[0] != states[1]).any(axis=1)).any():
            other = values_in(stage, states[1][differ], runs.worlds[differ])
            values[differ] += self.draws[1][1] * (other - values[differ])
        return values

    def probes(self, runs: Runs) -> Probes:
        items = np.column_stack([np.full(len(runs.worlds), STOP), *runs.steps])
        levels = np.take_along_axis(runs.levels, items.clip(0), axis=1)
        chances = np.sum([p * (levels >= price) for price, p in self.draws], axis=0)
        return Probes(np.where(chances > 0, items, STOP), chances)

    def play(self, stage: SecondStage, worlds: States) -> tuple[Floats, Floats, Probes]:
        runs = self.runs
        if worlds is not runs.worlds:
            runs = self.rule.follow(worlds, self.draws[0][0], runs.rounds)
        return self.values(runs, stage), self.spends(runs), self.probes(runs)

    def rewards(self, case: Case, stage: SecondStage) -> Floats:
        """Each of its own runs' share of the net reward."""
        runs = self.runs
        net = case.problem.sign * self.values(runs, stage) - case.price * self.spends(runs)
        return net * runs.weights


def _spending(rule: PricedRule, runs: Runs, budget: float) -> _Lottery:
    """The lottery whose mean spend on these runs is the budget, or as near as it comes below."""
    if rule.least_price and rule.outcomes.costs.sum() <= with_slack(budget):
        return _Lottery(rule, runs, ((rule.least_price, 1.0),))
    price = runs.price_for(rule.outcomes, budget)
    higher = math.nextafter(price, math.inf)
    under, over = (
        float((runs.spends(rule.outcomes, p) * runs.weights).sum()) for p in (higher, price)
    )
    if price == math.inf:
        return _Lottery(rule, runs, ((price, 1.0),))
    if price == 0 or under >= budget * (1 - 1e-12):
        # A price just above the last level seen would accept probes that no run has paid for.
        lowest = runs.levels[runs.levels >= higher].min(initial=math.inf)
        return _Lottery(rule, runs, ((float(lowest), 1.0),))
    chance = (budget - under) / (over - under)
    return _Lottery(rule, runs, ((price, chance), (higher, 1 - chance)))


def _cautiously_spending(
    rule: PricedRule, runs: Runs, budget: float, luck: Luck, share: float = 1.0
) -> _Lottery:
    """The same, less the sampling error and what runs too rare to be seen could add.

    The margin is that of a sample of which these runs are the given share.
    """
    lottery = _spending(rule, runs, budget)
    costs, weights, spends = rule.outcomes.costs, runs.weights, lottery.spends(runs)
    mean, opening = (weights * spends).sum(), costs[rule.opening].sum()
    dearest = np.sort(costs[rule.allowed & ~rule.opening])[::-1][: runs.rounds * rule.stride]
    if opening + dearest.sum() <= with_slack(budget):
        return lottery
    if luck.knots:
        terms = luck.terms(runs.worlds, lottery.probes(runs))
        spends = spends - (terms * multiples(terms, spends, weights, 0 * luck.plain)).sum(axis=1)
    lucky = float(mean - (weights * spends).sum())
    unseen = (opening + dearest.sum() - mean) * weights.max() * share
    margin = STANDARD_ERRORS * max(math.sqrt(share) * standard_error(spends, weights), unseen)
    aim = max(opening, budget + lucky - margin)
    return replace(_spending(rule, runs, aim), lucky_spend=lucky * (aim > opening))


class _Contest:
    """The rules for one case, and the runs that tell them apart."""

    def __init__(self, case: Case) -> None:
        self.case, problem = case, case.problem
        self.outcomes, costs = problem.outcomes, problem.outcomes.costs
        allowed = problem.worth_probing
        self.probes = OVERSHOOT * time_shares.typical_probes(case) + 2
        self.seconds = time_shares.seconds_for(case, COMPARING_SHARE) / (len(OPENINGS) + 3)
        self.wanted = min(ENOUGH_WORLDS, product(self.outcomes.counts) / self.probes + 1)
        gains = state_gains(problem, self.seconds / self.wanted / self.probes)
        plain = PricedRule(
            self.outcomes, gains, allowed, allowed & (costs == 0), least_price=case.price
        )
        # Probing several items for each look at the gains is the first thing given up for speed.
        slowness = plain.seconds() * self.probes * self.wanted / self.seconds
        self.plain = replace(plain, stride=max(1, math.ceil(min(slowness, self.probes / 8))))
        self.stages = problem.second_stages(np.zeros(problem.n, bool))

    def run_seconds(self, rule: PricedRule) -> float:
        return rule.seconds() * (self.probes / rule.stride + 1)

    def _openings(self) -> list[Mask]:
        plan, costs = strongest_first(self.case), self.outcomes.costs
        items, paid = np.arange(self.outcomes.n), plan[costs[plan] > 0]
        sizes = {len(opening_of(paid, costs, share)) for share in OPENINGS}
        return [self.plain.opening | np.isin(items, paid[:size]) for size in sorted(sizes - {0})]

    def _rivals(self, plain: _Lottery, worlds: int) -> list[PricedRule]:
        opened = [replace(self.plain, opening=opening) for opening in self._openings()]
        return [
            *opened,
            replace(self.plain, count_complementary_gains=True),
            *self._looking_ahead(plain, worlds),
        ]

    def _looking_ahead(self, plain: _Lottery, worlds: int) -> list[PricedRule]:
        affordable = 2 * self.seconds / (worlds * self.run_seconds(self.plain)) - 1
        candidates = int(min(MOST_CANDIDATES, affordable / self.outcomes.counts.mean()))
        guide = plain.draws[0][0] if plain.draws[0][0] < math.inf else 0.0
        ahead = replace(self.plain, candidates=candidates, guide_price=guide)
        return [ahead] if candidates >= 2 and self.plain.stride == 1 else []

    def exact_winner(self, stage: SecondStage) -> tuple[_Lottery, float] | None:
        """The best rule and its value, if the decision trees are small enough to go through."""

        def whole(rule: PricedRule) -> _Lottery | None:
            most = min(MOST_BRANCHES, self.seconds / (rule.seconds() + stage.seconds))
            runs = rule.explore(None, self.case.budget, most)
            return _spending(rule, runs, self.case.budget) if runs else None

        if stage.also_draws is not None or (plain := whole(self.plain)) is None:
            return None
        others = self._rivals(plain, math.ceil(len(plain.runs.weights) / self.probes))
        scored = [
            (lottery, self.case.problem.sign * math.fsum(lottery.rewards(self.case, stage)))
            for lottery in (plain, *filter(None, map(whole, others)))
        ]
        return max(scored, key=lambda entry: self.case.problem.sign * entry[1])

    def _explored(self, rule: PricedRule, sample: tuple[States, Floats]) -> Runs:
        runs = rule.explore(
            sample, self.case.budget, len(sample[0]) * (self.probes / rule.stride + 1)
        )
        assert runs is not None
        return runs

    def sampled_winner(self, stage: SecondStage) -> tuple[_Lottery, Estimate] | None:
        """None if no rule clearly beats the set."""
        case, run = self.case, self.run_seconds(self.plain)
        comparison = Comparison(case, stage, self.probes / OVERSHOOT, run)
        each = run + comparison.seconds
        if 1.5 * each * (6 * FEWEST_WORLDS + time_shares.FEWEST_TRIALS) > case.seconds:
            return None
        worlds = cost.how_many(self.seconds, each, FEWEST_WORLDS, MOST_COMPARING_WORLDS)
        comparison.draw(worlds)
        luck = comparison.luck

        def tried(rule: PricedRule) -> tuple[_Lottery, Trial]:
            """With the margin that the rule will need once it is priced, since that costs value."""
            runs, fewer = (
                self._explored(rule, comparison.sample),
                worlds / self._pricing_worlds(rule, luck),
            )
            lottery = _cautiously_spending(rule, runs, case.budget, luck, fewer)
            return lottery, comparison.tried(partial(lottery.play, stage))

        entries = [tried(self.plain)]
        entries += map(tried, self._rivals(entries[0][0], worlds))
        if not (clear := [entry for entry in entries if entry[1].is_clear]):
            return None
        rough, trial = max(clear, key=lambda entry: entry[1].lead)
        sample = case.scorer.worlds("price").sample(self._pricing_worlds(rough.rule, luck))
        lottery = _cautiously_spending(
            rough.rule, self._explored(rough.rule, sample), case.budget, luck
        )
        trial = replace(trial, play=partial(lottery.play, stage))
        return lottery, comparison.scored(trial, self.run_seconds(rough.rule))[0]

    def _pricing_worlds(self, rule: PricedRule, luck: Luck) -> int:
        seconds = time_shares.seconds_for(self.case, PRICING_SHARE)
        most = min(MOST_PRICING_WORLDS, int(self.case.memory / 400 / self.outcomes.n))
        each = self.run_seconds(rule) + luck.seconds * bool(luck.knots)
        return cost.how_many(seconds, each, FEWEST_WORLDS, most)


def _result(lottery: _Lottery, estimate: Estimate, budget: float) -> Result:
    rule, runs = lottery.rule, lottery.runs
    decide = deciding_as_scored(estimate.approximation)

    def plan(price: float, chance: float) -> PurePolicy:
        return PurePolicy(
            lambda: partial(rule.choose, price=price, rounds=runs.rounds), chance, decide
        )

    price, opening = lottery.draws[0][0], int(rule.opening.sum())
    detail = joined(
        f"opens with {opening} fixed probe{'s' * (opening > 1)}" if opening else "",
        f"price {price:.3g}" if price < math.inf else "no further probe",
        "looks two probes ahead" if rule.candidates else "",
        "also counts gains that need other probes" if rule.count_complementary_gains else "",
        gains_note(0, rule.gains.approximation),
        f"spend estimated on {len(runs.weights):,} worlds" * (runs.sampled and price < math.inf),
    )
    spend = min(budget, math.fsum(lottery.spends(runs) * runs.weights) - lottery.lucky_spend)
    plans = tuple(plan(*draw) for draw in lottery.draws)
    approximate = bool(rule.gains.approximation)
    return Result(estimate, spend, detail=detail, plans=plans, approximate_choice=approximate)


@register_solver(
    "adaptive_priced", spending="soft", objection=needs_independence, declines=["constraints"]
)
def adaptive_priced(case: Case) -> Result:
    problem, evaluation = case.problem, case.scorer.evaluation
    found = best_found(case)
    if interleaving := problem.abilities().interleaving:
        return with_soft_budget(case, interleaving, the_set(case))
    takes_all = not case.price and found.probed.sum() == problem.worth_probing.sum()
    if case.budget == 0 or takes_all:
        return replace(scored_set(case, found.probed, "no choice is left"), probed=None)
    contest = _Contest(case)
    states = product(problem.outcomes.counts + 1)
    stage = contest.stages[time_shares.scoring_stage(case, np.zeros(problem.n, bool), states)]
    if evaluation != "monte_carlo" and (best := contest.exact_winner(stage)):
        if surely_beats(case, the_set(case), problem.sign * best[1]):
            return the_set(case)
        return _result(best[0], Estimate.exact(best[1], stage.approximation), case.budget)
    if evaluation == "exact":
        raise Skipped("its decision tree is too large to go through; use evaluation=auto")
    winner = contest.sampled_winner(stage)
    return _result(*winner, case.budget) if winner else the_set(case)
