"""Good policies under a hard budget at any size: fully adaptive, or in a few rounds.

Several rules compete. They open with more or less of the searched set, and differ in what they take
a probe to gain. The set itself is the one to beat, and is played unless a rule clearly does.
"""

import math
import re
from dataclasses import replace
from functools import partial

import numpy as np

from probegap.engine.outcomes import product
from probegap.evaluate import policies
from probegap.evaluate.estimate import Estimate, joined
from probegap.evaluate.gains import gains_in_state, gains_note, state_gains
from probegap.evaluate.luck import Probes
from probegap.evaluate.scorer import values_in
from probegap.model.arrays import Floats, States
from probegap.model.errors import Skipped
from probegap.model.rules import EXTRAS
from probegap.problems.core.second_stage import deciding_as_scored
from probegap.runtime import cost
from probegap.solvers import time_shares
from probegap.solvers.adaptive.against_the_set import (
    Comparison,
    opening_of,
    strongest_first,
    the_set,
)
from probegap.solvers.adaptive.batch_rule import BatchRule, beside_a_plan, with_all_others_probed
from probegap.solvers.adaptive.interleaved import with_hard_budget
from probegap.solvers.adaptive.optimal import needs_rounds
from probegap.solvers.case import Case
from probegap.solvers.registry import Solver, register_solver
from probegap.solvers.result import PurePolicy, Result

COMPARING_SHARE, RULES_TRIED = 0.2, 6
FEWEST_WORLDS, ENOUGH_WORLDS, MOST_WORLDS, IMAGINED_WORLDS = 24, 200, 4_000, 4
FEWEST_LOOKS = 4  # At the gains, in a run of a fully adaptive rule that is short of time.


class _Contest:
    """The rules for one case, with at most so many rounds."""

    def __init__(self, case: Case, rounds: float) -> None:
        self.case, self.problem, self.outcomes = case, case.problem, case.problem.outcomes
        self.probes = max(1, time_shares.typical_probes(case))
        self.seconds = time_shares.seconds_for(case, COMPARING_SHARE) / RULES_TRIED
        self.rounds = rounds
        self.on_scenarios, self.approximation = bool(self.problem.abilities().scenarios), ""
        self.looks = min(rounds, self.probes)
        if self.on_scenarios:
            self.scores, self.each = gains_in_state(self.problem), 0.0
        else:
            gains = state_gains(self.problem, self.seconds / ENOUGH_WORLDS / self.looks)
            self.scores, self.each = gains.of, gains.seconds
            self.approximation = gains.approximation
            affordable = self.seconds / (4 * FEWEST_WORLDS * self.each)
            self.looks = min(self.looks, max(FEWEST_LOOKS, int(affordable)))
        self.plan = strongest_first(case)

    def _rule(self, share: float) -> BatchRule:
        """It opens with this share of the set's cost, and splits the rest among its rounds."""
        rules = self.case.rules
        opening = opening_of(self.plan, rules.costs, share)
        marks = self._marks(float(rules.costs[opening].sum()), self.rounds - bool(len(opening)))
        fixed = f"opens with {len(opening)} fixed probe{'s' * (len(opening) > 1)}"
        description = fixed if len(opening) else ""
        return BatchRule(self.outcomes, rules, self.scores, self.each, opening, marks, description)

    def _marks(self, spent: float, rounds: float) -> tuple[float, ...]:
        """What may be spent by the end of each of at most so many further rounds."""
        rules = self.case.rules
        if self.looks == self.probes <= rounds:  # One probe a round.
            return (0.0,) * int(min(self.case.depth, rounds))
        if rules.extras and rules.costs.any():  # The budget may be far more than is worth spending.
            stride = self.probes * float(rules.costs.mean()) / self.looks
            return tuple(np.arange(spent + stride, rules.budget + stride, stride))
        return tuple(np.linspace(spent, rules.budget, int(min(self.looks, rounds)) + 1)[1:])

    def the_set(self) -> BatchRule:
        return BatchRule(self.outcomes, self.case.rules, self.scores, 0.0, self.plan, ())

    def rivals(self) -> list[BatchRule]:
        shares = (0.0, 0.5, 0.8) if self.rounds >= self.probes else (1 / self.rounds, 0.7, 0.85)
        plain = list({len(rule.opening): rule for rule in map(self._rule, shares)}.values())
        if self.on_scenarios:  # An imagined state may have no scenario.
            return plain
        imagined = self.case.scorer.worlds("imagined").sample(16 * IMAGINED_WORLDS)
        likeliest = imagined[0][np.argsort(-imagined[1], kind="stable")[:IMAGINED_WORLDS]]
        together = with_all_others_probed(self.scores, self.outcomes)
        planned = beside_a_plan(self.scores, self.outcomes, self.case.rules, self.plan, likeliest)
        for scores, times, words in (
            (together, 2, "also counts gains that need other probes"),
            (planned, IMAGINED_WORLDS + 1, "judges a probe beside the rest of the set"),
        ):
            rule = replace(plain[0], scores=scores, seconds=times * self.each)
            if times * self.run_seconds(plain[0]) * FEWEST_WORLDS <= self.seconds:
                plain.append(replace(rule, description=joined(rule.description, words)))
        return plain

    def run_seconds(self, rule: BatchRule) -> float:
        picking = cost.seconds(numpy_digit=3 * self.problem.n * self.probes)
        return min(len(rule.marks), self.looks) * rule.seconds + picking

    def exact_winner(self, rules: list[BatchRule]) -> tuple[BatchRule, Estimate, float] | None:
        """The best rule with its value and spend, if the trees are small enough to go through."""
        scorer = replace(self.case.scorer, evaluation="exact", control=None)
        if not self.on_scenarios:
            leaves = product(np.sort(self.outcomes.counts)[::-1][: self.case.depth])
            stage = policies.stages_after_any(self.problem, self.case.depth)[0]
            solved = leaves if stage.played is None else product(self.outcomes.counts)
            seconds = solved * stage.seconds + stage.setup_seconds
            seconds += 2 * leaves * max(map(self.run_seconds, rules))
            if self.case.scorer.evaluation == "exact":
                time_shares.require(self.case, len(rules) * seconds)
            elif self.case.scorer.evaluation == "monte_carlo" or seconds > self.seconds:
                return None
        scored = [
            (rule, *policies.of_any_depth(scorer, rule.choose, self.probes)) for rule in rules
        ]
        best = max(self.problem.sign * estimate.value for _, estimate, _ in scored)
        return next(s for s in scored if self.problem.sign * s[1].value >= best - 1e-12 * abs(best))

    def sampled_winner(self, rules: list[BatchRule]) -> tuple[BatchRule, Estimate, float] | None:
        """None if no rule clearly beats the set."""
        case, nothing = self.case, np.zeros(self.problem.n, bool)
        stages = self.problem.second_stages(nothing)[time_shares.scoring_stage(case, nothing) :]
        # A contest solves many batches of states, and would pay for a shared setup in each.
        stage = next((own for own in stages if not own.setup_seconds), stages[-1])
        comparison = Comparison(case, stage, self.probes, self.run_seconds(rules[0]))

        def play(rule: BatchRule, worlds: States) -> tuple[Floats, Floats, Probes]:
            orders = rule.orders(worlds)
            states = rule.final_states(worlds, orders)
            return values_in(stage, states, worlds), self.outcomes.spent(states), Probes(orders)

        each = (
            sum(map(self.run_seconds, rules)) + (len(rules) + 1) * comparison.seconds
        ) / RULES_TRIED
        if FEWEST_WORLDS * each > self.seconds:
            return None
        most = min(MOST_WORLDS, case.scorer.trials)
        comparison.draw(cost.how_many(self.seconds, each, FEWEST_WORLDS, most))
        trials = [(rule, comparison.tried(partial(play, rule))) for rule in rules]
        if not (clear := [entry for entry in trials if entry[1].is_clear]):
            return None
        rule, trial = max(clear, key=lambda entry: entry[1].lead)
        return rule, *comparison.scored(trial, self.run_seconds(rule))


def _best_in_rounds(case: Case, rounds: float) -> Result:
    contest, winner = _Contest(case, rounds), None
    rules = [contest.the_set(), *contest.rivals()]
    if rounds > 1 and case.depth > 1:
        try:
            winner = contest.exact_winner(rules) or contest.sampled_winner(rules[1:])
        except Skipped:
            if case.scorer.evaluation == "exact":
                raise
    if winner is None or winner[0] is rules[0]:
        return the_set(case)
    rule, estimate, spend = winner
    decide = None if case.problem.interleaved else deciding_as_scored(estimate.approximation)
    batched = f"looks at the gains {contest.looks} times" * (
        contest.looks < min(rounds, contest.probes)
    )
    detail = joined(rule.description, batched, gains_note(0, contest.approximation))
    plan = PurePolicy(lambda: rule.choose, decide=decide)
    return Result(estimate, spend, None, detail, (plan,), bool(contest.approximation))


@register_solver("adaptive_lookahead")
def adaptive_lookahead(case: Case) -> Result:
    result = _best_in_rounds(case, math.inf)
    interleaving = case.problem.abilities().interleaving
    return with_hard_budget(case, interleaving, result) if interleaving else result


def numbered_rounds(name: str) -> Solver | None:
    """The solver `greedy_rounds_N`, if that is the form of the name."""
    if not (numbered := re.fullmatch(r"greedy_rounds_([1-9]\d{0,5})", name)):
        return None
    function = partial(_best_in_rounds, rounds=int(numbered[1]))
    return Solver(name, function, "hard", needs_rounds, declines=EXTRAS)
