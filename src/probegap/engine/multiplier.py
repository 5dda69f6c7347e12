"""The soft budget, by pricing it.

Each deterministic policy is a line, reward − price × spend, and the best reward at expected spend
C lies on the upper concave hull of their points. Keep one policy on each side of C, solve at the
price where their lines cross, and replace one of them. When the new policy is no better at that
price, the two are neighbours on the hull, and a lottery over them that spends C is optimal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from probegap.engine.outcomes import ceiling
from probegap.engine.space import Point

CONVERGED = 1e-13


@dataclass(frozen=True)
class Ticket:
    """One policy of the lottery, named by the price and hard budget that yield it."""

    chance: float
    price: float
    budget: float
    point: Point


def soft_optimum(solve: Callable[[float, float], Point], budget: float) -> list[Ticket]:
    def ticket(price: float, hard_budget: float = math.inf) -> Ticket:
        return Ticket(1.0, price, hard_budget, solve(price, hard_budget))

    if budget == 0:
        return [ticket(0.0, 0.0)]
    lavish = ticket(0.0)
    if lavish.point.spend <= ceiling(budget):
        return [lavish]
    frugal = ticket(0.0, 0.0)
    while True:
        low, high = frugal.point, lavish.point
        price = (high.reward - low.reward) / (high.spend - low.spend)
        if price <= 0:
            return [frugal]
        share = (budget - low.spend) / (high.spend - low.spend)
        reward = (1 - share) * low.reward + share * high.reward
        found = ticket(price)
        # By weak duality the optimum exceeds the lottery by at most this much.
        shortfall = found.point.reward + price * (budget - found.point.spend) - reward
        if shortfall <= CONVERGED * abs(reward) or not low.spend < found.point.spend < high.spend:
            chances = ((1 - share, frugal), (share, lavish))
            return [Ticket(p, t.price, t.budget, t.point) for p, t in chances if p > 0]
        if found.point.spend <= budget:
            frugal = found
        else:
            lavish = found
