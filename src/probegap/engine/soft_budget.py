"""The optimum under a soft budget C, found by putting a price on probes.

At a fixed price for each unit of probing cost, a deterministic policy's net value is its reward
less the price times its spend. That is a straight line in the price. We keep one policy that
overspends and one that does not, and solve again at the price where their lines cross. The new
policy replaces the one on its own side of C. Once it is no better than they are at that price, the
optimum is a lottery over the last two, with the chances that spend exactly C on average.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from probegap.engine.outcomes import with_slack
from probegap.engine.space import RewardAndSpend

CONVERGED = 1e-13


@dataclass(frozen=True)
class LotteryDraw:
    """One policy of the lottery. Solving at this price and hard budget gives its moves."""

    chance: float
    price: float
    budget: float
    point: RewardAndSpend


def soft_optimum(
    solve: Callable[[float, float], RewardAndSpend], budget: float
) -> list[LotteryDraw]:
    def draw(price: float, hard_budget: float = math.inf) -> LotteryDraw:
        return LotteryDraw(1.0, price, hard_budget, solve(price, hard_budget))

    if budget == 0:
        return [draw(0.0, 0.0)]
    over_budget = draw(0.0)
    if over_budget.point.spend <= with_slack(budget):
        return [over_budget]
    within_budget = draw(0.0, 0.0)
    while True:
        low, high = within_budget.point, over_budget.point
        price = (high.reward - low.reward) / (high.spend - low.spend)
        if price <= 0:
            return [within_budget]
        share = (budget - low.spend) / (high.spend - low.spend)
        reward = (1 - share) * low.reward + share * high.reward
        found = draw(price)
        # By weak duality the optimum exceeds the lottery by at most this much.
        shortfall = found.point.reward + price * (budget - found.point.spend) - reward
        if shortfall <= CONVERGED * abs(reward) or not low.spend < found.point.spend < high.spend:
            chances = ((1 - share, within_budget), (share, over_budget))
            return [LotteryDraw(p, t.price, t.budget, t.point) for p, t in chances if p > 0]
        if found.point.spend <= budget:
            within_budget = found
        else:
            over_budget = found
