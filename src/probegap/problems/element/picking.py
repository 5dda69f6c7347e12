"""Pick the largest or the smallest item. An unprobed one counts by its mean."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probegap.engine.identical.capped import CappedCounts
from probegap.engine.maximum import Maximum
from probegap.engine.scenarios.groups import Groups
from probegap.engine.soft_budget import soft_optimum
from probegap.engine.space import Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import Rules
from probegap.optimize.capacity_price import capacity_price_bound
from probegap.optimize.precision import ROUNDOFF, lowered
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.built_in import SELECTION, BuiltIn
from probegap.problems.core.hindsight import Hindsight, item_by_item, value_swings
from probegap.problems.core.joint import JointStage, member_seconds
from probegap.problems.core.probe_gains import ProbeGains, mean_excess
from probegap.problems.core.registry import register_problem
from probegap.problems.core.second_stage import SecondStage
from probegap.problems.element.best_so_far import BestSoFar
from probegap.problems.element.set_relaxation import SetRelaxation
from probegap.problems.element.tolls import Tolls
from probegap.problems.element.weitzman import Weitzman
from probegap.runtime import cost
from probegap.runtime.kernels import kernel, light, twin_of


@dataclass(frozen=True)
class _BestOfSet:
    """A set is worth the expected maximum of its members and of the best mean left outside it."""

    maximum: Maximum
    unprobed: Floats
    lowest: float

    def _floor(self, chosen: Mask) -> float:
        return float(self.unprobed[~chosen].max(initial=self.lowest))

    def reward(self, chosen: Mask) -> float:
        return self.maximum.mean(chosen, self._floor(chosen))

    def gains(self, chosen: Mask) -> Floats:
        gains = self.maximum.gains(chosen, self._floor(chosen))
        # Probing the best unprobed item also takes away the mean that served as the floor.
        leader = np.where(chosen, -np.inf, self.unprobed).argmax()
        with_leader = chosen | (np.arange(len(chosen)) == leader)
        if self._floor(with_leader) < self._floor(chosen):
            gains[leader] = self.reward(with_leader) - self.reward(chosen)
        return gains


class _Element(BuiltIn):
    uses_every_sample = allows_negative = True

    @cached_property
    def rewards(self) -> Floats:
        rewards = self.sign * self.values
        if self.probed_only:  # Picking nothing is worth 0.
            rewards = np.maximum(rewards, 0.0)
            rewards[np.arange(self.n), self.outcomes.counts] = 0.0
        return rewards

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        def values(states: States) -> Floats:
            return self.sign * _row_maxima(self.rewards, states)

        return [SecondStage(values, self._pick, cost.seconds(state_digit=self.n + 2))]

    def _pick(self, state: States) -> str | None:
        rewards = self.rewards[np.arange(self.n), state]
        allowed = ((state != self.outcomes.counts) & (self.known(state) >= 0)) | (
            not self.probed_only
        )
        return self.names[np.where(allowed, rewards, -np.inf).argmax()] if allowed.any() else None

    def realised(self, solution: str | None, values: Floats) -> float:
        return 0.0 if solution is None else float(values[self.index_of[solution]])

    def abilities(self) -> Abilities:
        return Abilities(
            spaces=self._spaces,
            weighted_sum=True,
            set_formula=lambda: self._best_of_set,
            greedy_variant={"selection": "probed"} if self.sense == "max" else None,
            best_value_policies=self._best_so_far,
            probe_gains=self._probe_gains,
            hindsight=self._hindsight,
            joint_stages=self._joint_stages,
            picks_one=True,
            hard_bound=self._hard_bound,
            set_bound=self._set_bound,
        )

    def _hard_bound(self, rules: Rules, seconds: float) -> tuple[str, float] | None:
        sets = self._best_of_set
        reward = Tolls(sets.maximum, float(sets.unprobed.max()), rules).bound(seconds)
        return None if reward is None else ("probing again for a toll", reward)

    def _set_bound(self, rules: Rules, seconds: float) -> tuple[str, float] | None:
        sets = self._best_of_set
        reward = SetRelaxation(sets.maximum, sets.unprobed, sets.lowest, rules).bound(seconds)
        return None if reward is None else ("fractional sets, with branching", reward)

    def _joint_stages(self) -> list[JointStage]:
        def rewards(groups: Groups) -> Floats:
            means = self.sign * groups.means()
            return np.where(groups.probed, means, -np.inf) if self.probed_only else means

        def values(groups: Groups) -> Floats:
            return self.sign * rewards(groups).max(
                axis=1, initial=0.0 if self.probed_only else -np.inf
            )

        def pick(group: Groups) -> str | None:
            nothing = self.probed_only and rewards(group).max() < 0
            return None if nothing else self.names[rewards(group)[0].argmax()]

        each = cost.seconds(copied_digit=3 * self.n, state_setup=1)
        return [JointStage(values, pick, each, member_seconds(self.n))]

    def _probe_gains(self) -> ProbeGains:
        outcomes = self.outcomes
        return ProbeGains(
            lambda states, _: _gains(self.rewards, outcomes.counts, outcomes.probs, states),
            cost.seconds(state_digit=2 * float((outcomes.counts + 2).sum())),
        )

    def _hindsight(self) -> Hindsight:
        def pick(worlds: States, losses: Floats) -> tuple[Floats, Floats]:
            return losses.min(axis=1), 1.0 * (np.arange(self.n) == losses.argmin(axis=1)[:, None])

        solve, seconds = (
            item_by_item(-self.rewards, self.outcomes, pick),
            cost.seconds(numpy_digit=3 * self.n),
        )
        swings = value_swings(self.rewards, self.outcomes, uses=2)
        return Hindsight("the best pick", solve, seconds, swings, exact=True)

    def _best_so_far(self) -> BestSoFar:
        return BestSoFar(self.outcomes, self.rewards, self.groups)

    def _spaces(self) -> list[Space]:
        spaces: list[Space] = [self._best_so_far()]
        if self.probed_only:
            spaces.append(Weitzman(self.outcomes, self.rewards, 0.0))
        if len(self.groups) < self.n:
            real = np.arange(self.rewards.shape[1]) <= self.outcomes.counts[:, None]
            caps = 1.0 * (self.rewards > self.rewards[real].min())
            spaces.append(CappedCounts(self.outcomes, self.objective(), self.groups, caps))
        return spaces

    @cached_property
    def _best_of_set(self) -> _BestOfSet:
        unprobed = self.rewards[np.arange(self.n), self.outcomes.counts]
        maximum = Maximum(self.outcomes, self.rewards)
        return _BestOfSet(maximum, unprobed, float(min(maximum.values.min(), unprobed.min())))

    def gain_caps(self) -> Floats | None:
        if self.probed_only:
            return None
        return mean_excess(self.values, self.means, self.outcomes)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        # Letting the best mean stay on offer even after its item is probed can only help.
        search = Weitzman(self.outcomes, self.rewards, float(self._best_of_set.unprobed.max()))
        draws = soft_optimum(search.solve, budget)
        # The rule takes the fees off and adds them back, and they may dwarf a least value.
        fees = abs(search.floor) + max(t.price * t.point.spend for t in draws)
        doubt = ROUNDOFF * (self.n + 10) * fees
        reward = -lowered(-sum(t.chance * t.point.reward for t in draws), doubt)
        yield "Weitzman's rule with the best mean always on offer", self.sign * reward

        # Measured from the lowest reward, picking one item is a knapsack with room for one.
        lowest, probs = self._best_of_set.lowest, self.outcomes.probs

        def surplus(price: float) -> tuple[Floats, Floats]:
            probed = np.maximum(self.rewards[:, :-1] - lowest - price, 0.0) * probs
            return probed.sum(axis=1), np.maximum(self._best_of_set.unprobed - lowest - price, 0.0)

        above = capacity_price_bound(surplus, 1.0, self.outcomes.costs, budget)
        yield "a price on the one pick", self.sign * (lowest + above * (1 + 1e-15))


@register_problem
class MaxElement(_Element):
    name = "max_element"
    sense = "max"
    keys = {"selection": SELECTION}


@register_problem
class MinElement(_Element):
    name = "min_element"
    sense = "min"


@kernel
def _row_maxima(rewards: Floats, states: States) -> Floats:
    maxima = np.empty(len(states))
    for row in range(len(states)):
        best = -np.inf
        for item in range(states.shape[1]):
            reward = rewards[item, np.uint32(states[row, item])]
            best = reward if reward > best else best
        maxima[row] = best
    return maxima


@twin_of(_row_maxima)
def _row_maxima_in_arrays(rewards: Floats, states: States) -> Floats:
    return np.asarray(rewards[np.arange(states.shape[1]), states].max(axis=1))


@light(2_000)
def _gains(rewards: Floats, counts: Ints, probs: Floats, states: States) -> Floats:
    gains = np.zeros(states.shape)
    for row in range(len(states)):
        leader, best, second = 0, -np.inf, -np.inf
        for item in range(len(counts)):
            reward = rewards[item, states[row, item]]
            leader = item if reward > best else leader
            best, second = max(best, reward), max(second, min(best, reward))
        for item in range(len(counts)):
            others = second if item == leader else best
            unprobed = max(others, rewards[item, counts[item]])
            for digit in range(counts[item]):
                gains[row, item] += probs[item, digit] * (
                    max(others, rewards[item, digit]) - unprobed
                )
    return gains
