"""The rules of probing: which probes are allowed next, and what they are charged.

A run sets the *terms*, which are a budget and a price. The instance sets the costs and the
constraints. Together they are the `Rules` that every solver is given.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.constraints import Constraint

# Sums of decimal costs or sizes carry rounding error: 0.1 + 0.2 must fit within 0.3.
FIT_SLACK = 1e-12

# What a solver may be unable to honour. The paper has neither.
Extra = Literal["price", "constraints"]
EXTRAS: tuple[Extra, ...] = ("price", "constraints")


def with_slack(limit: float) -> float:
    """The largest computed sum that still counts as within the limit."""
    return limit * (1 + FIT_SLACK)


class Terms(NamedTuple):
    budget: float = math.inf
    price: float = 0.0  # For each unit of cost, in the objective's own unit.

    def __str__(self) -> str:
        if self.budget == math.inf:
            return f"price {self.price:g}"
        return f"budget {self.budget:g}" + (f" and price {self.price:g}" if self.price else "")


NO_TERMS = Terms()


@dataclass(frozen=True, eq=False)
class Rules:
    costs: Floats
    constraints: tuple[Constraint, ...] = ()
    terms: Terms = NO_TERMS

    def under(self, terms: Terms) -> "Rules":
        return self if terms == self.terms else Rules(self.costs, self.constraints, terms)

    @property
    def price(self) -> float:
        return self.terms.price

    @cached_property
    def budget(self) -> float:
        """Finite: where the terms set none, it is the cost of everything."""
        return math.fsum(self.costs) if self.terms.budget == math.inf else self.terms.budget

    @property
    def only_priced(self) -> bool:
        """Whether the price has taken the budget's place. Hard and soft then mean the same."""
        covers_all = self.price > 0 and self.costs.sum() <= with_slack(self.budget)
        return self.terms.budget == math.inf or bool(covers_all)

    @property
    def extras(self) -> set[Extra]:
        present = (self.price > 0, bool(self.constraints))
        return {extra for extra, is_there in zip(EXTRAS, present, strict=True) if is_there}

    @property
    def fees(self) -> Floats:
        """What each probe is charged."""
        return self.price * self.costs

    def permitted(self, probed: Mask) -> Mask:
        """For each row of probed items, those that the constraints let be probed next."""
        permitted = ~probed
        for constraint in self.constraints:
            permitted &= constraint.allowed(probed)
        return permitted

    def allowed(self, probed: Mask) -> Mask:
        """Those of them that also fit the budget, taken as a hard one."""
        spent = np.where(probed, self.costs, 0.0).sum(axis=1, keepdims=True)
        return self.permitted(probed) & (spent + self.costs <= with_slack(self.budget))

    def in_turn(self, order: Ints, earlier: Mask | None = None) -> Iterator[int]:
        """The probes that come from always taking the first allowed item of this order."""
        if self.constraints or earlier is not None:
            probed = np.zeros((1, len(self.costs)), bool) | (earlier is not None and earlier)
            while (waiting := self.allowed(probed)[0, order]).any():
                item = int(order[waiting.argmax()])
                probed[0, item] = True
                yield item
            return
        spent, room = 0.0, with_slack(self.budget)
        for item in order:
            if spent + self.costs[item] <= room:
                spent += self.costs[item]
                yield int(item)

    def filled(self, order: Ints, earlier: Mask | None = None) -> Mask:
        """The set of those probes."""
        chosen = np.zeros(len(self.costs), bool)
        chosen[list(self.in_turn(order, earlier))] = True
        return chosen

    def blocked_in(self, chosen: Mask) -> Mask:
        """The members that the constraints keep from being probed. None, if the set obeys them."""
        if not self.constraints:
            return np.zeros(len(chosen), bool)
        return chosen & ~self.under(NO_TERMS).filled(np.flatnonzero(chosen))

    def with_needs(self, item: int, most: int) -> Mask | None:
        """An item and all that must come before it, unless they are more than `most`."""
        found, waiting = {item}, [item]
        while waiting and len(found) <= most:
            later = waiting.pop()
            needed = {at for rule in self.constraints for at in rule.needs(later).tolist()}
            waiting += needed - found
            found |= needed
        if len(found) > most:
            return None
        members = np.zeros(len(self.costs), bool)
        members[list(found)] = True
        return members
