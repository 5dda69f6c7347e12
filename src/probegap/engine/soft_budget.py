"""The optimum under a soft budget C, found by putting a price on probes.

At a fixed price for each unit of probing cost, a deterministic policy's net value is its reward
less the price times its spend. That is a straight line in the price. We keep one policy that
overspends and one that does not, and solve again at the price where their lines cross. The new
policy replaces the one on its own side of C. Once it is no better than they are at that price, the
optimum is a lottery over the last two, with the chances that spend exactly C on average.

A price that the user gives is charged on top of this one, and the rewards are then net of it.

Two policies may differ only on runs so rare that their spends are one float, while their rewards
are far apart. So progress is judged by whether a policy is new, and never by its spend.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import Chooser, Outcomes
from probegap.engine.space import RewardAndSpend
from probegap.model.arrays import Floats, Ints, States
from probegap.model.rules import FIT_SLACK

CONVERGED = 1e-13
# A spend this little over the budget is rounding error. Any more may be a rare further probe.
SPEND_ROUNDING = 2.0**-48
NOTICEABLE, MOST_CELLS = 1e-9, 10**7

# Each of these takes a price and a hard budget.
Solve = Callable[[float, float], RewardAndSpend]
ChooserAt = Callable[[float, float], Chooser]


@dataclass(frozen=True)
class LotteryDraw:
    """One policy of the lottery. Solving at this price and hard budget gives its moves."""

    chance: float
    price: float
    budget: float
    point: RewardAndSpend


def _reward(lottery: list[LotteryDraw]) -> float:
    return sum(draw.chance * draw.point.reward for draw in lottery)


def _search(
    solve: Solve, budget: float, given: float, overspend: Callable[[LotteryDraw], float]
) -> list[LotteryDraw]:
    def tried(price: float, hard_budget: float = math.inf) -> tuple[LotteryDraw, float]:
        draw = LotteryDraw(
            1.0, given + price, hard_budget, solve(given + price, hard_budget).net(given)
        )
        return draw, overspend(draw)

    if budget == 0:
        return [tried(0.0, 0.0)[0]]
    high, excess = tried(0.0)
    if excess <= 0:
        return [high]
    low, under = tried(0.0, 0.0)
    met = {(high.point.reward, excess), (low.point.reward, under)}
    while True:
        price = (high.point.reward - low.point.reward) / (excess - under)
        if price <= 0:
            return [low]
        # Each chance has its own formula, since 1 − the other would lose a small one's digits.
        chances = excess / (excess - under), under / (under - excess)
        pairs = zip((low, high), chances, strict=True)
        lottery = [LotteryDraw(p, d.price, d.budget, d.point) for d, p in pairs if p > 0]
        found, over = tried(price)
        # By weak duality the optimum exceeds the lottery by at most this much.
        missing = found.point.reward - price * over - _reward(lottery)
        if missing <= CONVERGED * abs(_reward(lottery)) or (found.point.reward, over) in met:
            return lottery
        met.add((found.point.reward, over))
        if over <= 0:
            low, under = found, over
        else:
            high, excess = found, over


def soft_optimum(solve: Solve, budget: float, price: float = 0.0) -> list[LotteryDraw]:
    def overspend(draw: LotteryDraw) -> float:
        over = draw.point.spend - budget
        return min(over, 0.0) if over <= SPEND_ROUNDING * budget else over

    return _search(solve, budget, price, overspend)


def is_delicate(lottery: list[LotteryDraw], budget: float) -> bool:
    """Whether the last digits of the spends could show in the reward."""
    low, high = lottery[0].point, lottery[-1].point
    price = (high.reward - low.reward) / (high.spend - low.spend or 1.0)
    return price * SPEND_ROUNDING * budget > NOTICEABLE * abs(_reward(lottery))


class _TreeTooLarge(Exception):
    pass


def careful_soft_optimum(
    solve: Solve, budget: float, outcomes: Outcomes, chooser: ChooserAt, price: float = 0.0
) -> list[LotteryDraw]:
    """The same, searched again if the lottery is delicate.

    A spend of C + 1e-12 keeps only four digits of its excess. So we add up spend − C over the
    leaves of each policy instead, where the likely leaves give exactly 0.
    """
    lottery, cells = soft_optimum(solve, budget, price), 0
    if not is_delicate(lottery, budget):
        return lottery

    def in_leaves(states: States) -> Floats:
        over = outcomes.spent(states) - budget
        return np.where(np.abs(over) <= FIT_SLACK * budget, 0.0, over)

    def overspend(draw: LotteryDraw) -> float:
        choose = chooser(draw.price, draw.budget)

        def counted(states: States) -> Ints:
            nonlocal cells
            if (cells := cells + states.size) > MOST_CELLS:
                raise _TreeTooLarge
            return choose(states)

        return outcomes.play(counted, in_leaves)[0]

    try:
        return _search(solve, budget, price, overspend)
    except _TreeTooLarge:
        return lottery
