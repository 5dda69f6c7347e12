"""What a solver is given: one problem under its rules, with the means to score its choice."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP, Chooser
from probegap.engine.space import Question, Space, Work
from probegap.evaluate import policies
from probegap.evaluate.estimate import BATCHES, Estimate, joined
from probegap.evaluate.gains import gains_in_state
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Ints, Mask, States
from probegap.model.errors import InputError, NeedsMoreMemory, Skipped, shown, unknown
from probegap.model.instance import total_of
from probegap.model.keys import non_negative
from probegap.model.rules import Rules, Terms
from probegap.model.seeds import stream
from probegap.problems import Problem
from probegap.problems.core.abilities import PaperStage
from probegap.problems.core.observations import observe
from probegap.problems.core.second_stage import best_solution, deciding_as_scored
from probegap.runtime import machine
from probegap.solvers.cache import CaseCache
from probegap.solvers.following import Rule, chooser_of
from probegap.solvers.result import PurePolicy, Result, lottery_of

DRAWS = 8 * BATCHES  # With whole batches, a draw's worlds stay paired with those of other rows.


@dataclass(frozen=True)
class Case:
    """A solver reads `problem`, `budget` and `rules`, and calls `probe`, `follow` or `lottery`."""

    cache: CaseCache
    rules: Rules
    scorer: Scorer
    memory: float
    remedy: str  # What lifts the limit on time.
    hard: bool = True  # Whether a rule that is followed must keep the budget on every path.
    draws: int = DRAWS  # How often a randomised solver is called, and which call this is.
    draw: int | None = None
    streams: list[str] = field(default_factory=list)  # The purposes that `rng` was asked for.

    @property
    def problem(self) -> Problem:
        return self.cache.problem

    @property
    def budget(self) -> float:
        return self.rules.budget

    @property
    def price(self) -> float:
        return self.rules.price

    @property
    def depth(self) -> int:
        """The most probes that the budget pays for."""
        return self.problem.outcomes.most_probes(self.budget)

    @property
    def how(self) -> tuple[Any, ...]:
        """All that a sampled result depends on, as a key of the cache."""
        scorer = self.scorer
        return self.rules.terms, scorer.seed, scorer.evaluation, scorer.trials, self.seconds

    def under(self, terms: Terms) -> "Case":
        if terms == self.rules.terms and terms.price == self.scorer.price:
            return self
        scorer = replace(self.scorer, price=terms.price)
        return replace(self, rules=self.rules.under(terms), scorer=scorer)

    def net(self, estimate: Estimate, spend: float) -> Estimate:
        return estimate.shifted(self.scorer.net(0.0, spend)) if self.scorer.price else estimate

    @property
    def seconds(self) -> float:
        """Work predicted to take longer than this is skipped."""
        return self.scorer.seconds

    def rng(self, purpose: str = "") -> np.random.Generator:
        """A stream that depends only on the seed, the purpose and the draw."""
        self.streams.append(purpose)
        return stream(self.scorer.seed, "solver", purpose, *[self.draw] * (self.draw is not None))

    def require(self, work: Work, smaller: str = "use fewer items") -> None:
        """Skip the row if this work is predicted not to fit. `smaller` says what would help."""
        states = f"{work.states:.2g} states" if 0 < work.states < math.inf else ""
        if not work.seconds < 1e9 or not work.bytes < 1e13:
            raise Skipped(f"far too large ({states or 'too much work to count'}); {smaller}")
        needs = f"{states} need" if states else "needs"
        if work.bytes > self.memory:
            raise NeedsMoreMemory(
                f"{needs} about {work.bytes / 2**30:.2g} GiB, over "
                f"{machine.shortage(self.memory, smaller)}"
            )
        if work.seconds > self.seconds:
            raise Skipped(
                f"{needs} about {work.seconds:.2g} s, over the {self.seconds:g} s allowed; "
                f"{self.remedy}, or {smaller}"
            )

    def _rank(self, work: Work) -> tuple[float, float]:
        """Less is better. If nothing fits, the skip names the least memory that would do."""
        if work.bytes <= self.memory:
            return 0.0, work.seconds
        return work.bytes if work.seconds <= self.seconds else math.inf, work.seconds

    def space(self, question: Question, budget: float) -> Space:
        """The exact method predicted to be fastest among those that fit in memory."""
        rules = self.rules.under(Terms(budget, self.price))

        def work_of(space: Space) -> Work | None:
            work = space.work(question, budget)
            # Where a price is the only limit, one pass of a soft budget's method is the answer.
            if work is None and question == "hard" and budget == math.inf:
                return space.work("soft", budget)
            return work

        serving = (space for space in self.cache.spaces if space.serves(question, rules))
        offers = [(work, space) for space in serving if (work := work_of(space)) is not None]
        work, space = min(offers, key=lambda offer: self._rank(offer[0]))
        self.require(work, self.smaller(budget_helps=question != "soft" and budget < math.inf))
        self.cache.make_room(work, space)
        return space

    def smaller(self, budget_helps: bool) -> str:
        outcomes = "a lower support" if self.problem.instance.cut else "fewer outcomes"
        return f"use {'a lower budget, ' * bool(budget_helps)}fewer items or {outcomes}"

    def probe(self, items: Iterable[int | str] | Ints | Mask, detail: str = "") -> Result:
        """The result of probing these items, and then choosing the best solution.

        Give their names, their positions, or one True or False for each item.
        """
        probed = _mask_of(items, self.problem)
        return self.set_result(probed, self.score(probed), detail)

    def score(self, probed: Mask) -> Estimate:
        """A set's value, before its probes are paid for."""
        if asked := self.scorer.precision:
            spend = self.rules.costs[probed].sum()
            of_net = replace(asked, width=lambda estimate: asked.width(self.net(estimate, spend)))
            return replace(self.scorer, precision=of_net).set(probed)
        scorer = self.scorer
        how = scorer.evaluation, scorer.trials, self.seconds, scorer.share
        # A sampled value also depends on the control, and on the worlds of this draw.
        key = ("set", probed.tobytes(), how, scorer.control and scorer.control.terms)
        estimate = self.cache.once(key, lambda: scorer.set(probed))
        if scorer.sample and estimate.method != "exact":
            self.cache.forget(key)
        return estimate

    def allowed(self, seen: Iterable[str] = ()) -> list[str]:
        """The names that may be probed after these, within the budget and all other rules."""
        return self.problem.named(self.rules.allowed(_mask_of(seen, self.problem)[None])[0])

    def gains(self, seen: Mapping[str, Any]) -> dict[str, float]:
        """For each allowed name, what that probe alone would gain on average, before any price."""
        state = observe(self.problem, seen).state[None]
        allowed = self.rules.allowed(state != self.problem.outcomes.counts)
        if not allowed.any():
            return {}
        gains = self.cache.once("gains in a state", lambda: gains_in_state(self.problem))
        found = gains(state, allowed)[allowed].tolist()
        return dict(zip(self.problem.named(allowed[0]), found, strict=True))

    def follow(self, rule: Rule, batched: bool = False, detail: str = "") -> Result:
        """The result of probing as a rule says, and then choosing the best solution.

        `rule(seen)` gets the values so far by name, and gives the next name or None. A `batched`
        rule gets an array of states, and gives a position or -1 for each.
        """
        choose = chooser_of(rule, batched, self.problem, self.rules, self.hard)
        return replace(self._played(choose), detail=detail)

    def _played(self, choose: Chooser) -> Result:
        estimate, spend = policies.of_any_depth(self.scorer, choose, self.depth)
        decide = None if self.problem.interleaved else deciding_as_scored(estimate.approximation)
        return Result(estimate, spend, plans=(PurePolicy(lambda: choose, decide=decide),))

    def lottery(self, entries: Iterable[tuple[float, Result]]) -> Result:
        """The result of drawing one of these (chance, result) pairs before the first probe."""
        pairs = [entry if isinstance(entry, tuple | list) else () for entry in entries]
        if not pairs or any(len(pair) != 2 or not isinstance(pair[1], Result) for pair in pairs):
            raise InputError("a lottery needs pairs, as in [(0.5, case.probe(items)), ...]")
        chances = [non_negative(chance, "a lottery's chance") for chance, _ in pairs]
        total = total_of(chances, "a lottery's chances")
        drawn = zip(chances, pairs, strict=True)
        return lottery_of([(chance / total, pair[1]) for chance, pair in drawn if chance])

    def scored_again(self, result: Result) -> Result:
        """The same policy, with the value that this case gives it."""
        return lottery_of(
            [
                (p.chance, self._played(p.chooser()) if p.probed is None else self.probe(p.probed))
                for p in result.plans
            ]
        )

    def probe_then(self, probed: Mask, stage: PaperStage, detail: str) -> Result:
        """The result of probing these items, and then following one of the paper's stages."""

        def decide(observed: Problem, state: States) -> Any:
            return best_solution(stage.ways(observed), state)

        estimate = self.scorer.first_of(stage.ways(self.problem), probed)
        return self.set_result(probed, estimate, joined(detail, stage.description), decide)

    def set_result(
        self,
        probed: Mask,
        estimate: Estimate,
        detail: str = "",
        decide: Callable[[Problem, States], Any] | None = None,
    ) -> Result:
        plan = PurePolicy(lambda: self.set_chooser(probed), decide=decide, probed=probed)
        spend = math.fsum(self.problem.outcomes.costs[probed])
        return Result(self.net(estimate, spend), spend, probed, detail, (plan,))

    def set_chooser(self, probed: Mask) -> Chooser:
        def choose(states: States) -> Ints:
            waiting = probed & self.rules.permitted(states != self.problem.outcomes.counts)
            return np.where(waiting.any(axis=1), waiting.argmax(axis=1), STOP)

        return choose


def _mask_of(items: Iterable[Any], problem: Problem) -> Mask:
    listed = [items] if isinstance(items, str) and items in problem.index_of else list(items)
    if any(isinstance(entry, bool | np.bool_) for entry in listed):
        if len(listed) != problem.n or np.array(listed).dtype != bool:
            raise InputError(f"a mask needs one True or False for each of the {problem.n} items")
        return np.array(listed)
    probed = np.zeros(problem.n, bool)
    for item in listed:
        if isinstance(item, str) and item not in problem.index_of:
            raise unknown("item", item, problem.index_of)
        try:
            probed[problem.index_of[item] if isinstance(item, str) else np.asarray(item)] = True
        except IndexError:
            raise InputError(f"{shown(item)} is not the name or position of an item") from None
    return probed
