"""The brute force on listed scenarios. A state holds each item's value, or None."""

import math
import random
from itertools import product

from support.awkward import awkward
from support.brute_force import BruteForce


class JointBruteForce(BruteForce):
    def left(self, state):
        rows = self.data["scenarios"]
        chances = self.data.get("chances") or [1] * len(rows)
        kept = [
            (row, chance)
            for row, chance in zip(rows, chances, strict=True)
            if chance and all(seen in (None, value) for seen, value in zip(state, row, strict=True))
        ]
        return [(row, chance / sum(p for _, p in kept)) for row, chance in kept]

    def law(self, state, i):
        return [(row[i], chance) for row, chance in self.left(state)]

    def outcomes(self, state, chosen):
        after = {}
        for row, chance in self.left(state):
            seen = tuple(row[i] if i in chosen else state[i] for i in range(self.n))
            after[seen] = after.get(seen, 0) + chance
        return after.items()

    def makespan(self, state, means, usable):
        machines = range(self.data["machines"])
        return min(
            sum(
                chance * max(sum(row[i] for i in usable if on[i] == m) for m in machines)
                for row, chance in self.left(state)
            )
            for on in product(machines, repeat=self.n)
        )

    def nodes(self, state):
        """A node is its point in each scenario that is left."""
        items, sites = super().nodes(state)
        return items, [[(site[0][0], chance) for _, chance in items[0]] for site in sites]

    def distance(self, first, second):
        between = super().distance
        return sum(
            p * between([(a, 1)], [(b, 1)]) for (a, p), (b, _) in zip(first, second, strict=True)
        )


def _laws_taken_from(data):
    return [(item.pop("values"), item.pop("probs")) for item in data["items"]]


def awkward_scenarios(variant, seed, n=None):
    """An awkward instance whose items are tied together, with repeated and impossible rows."""
    data, budget = awkward(variant, seed, n)
    rng, laws = random.Random(seed), _laws_taken_from(data)
    rows = [[rng.choice(values) for values, _ in laws] for _ in range(rng.choice([1, 5, 8, 12]))]
    weights = [1, *(rng.choice([0, 0.01, 1, 1, 3]) for _ in rows[1:])]
    chances = {"chances": [w / sum(weights) for w in weights]} if seed % 3 else {}
    return data | {"scenarios": rows, **chances}, budget


def as_product(data):
    """The same independent instance, with every joint outcome listed."""
    data = data | {"items": [dict(item) for item in data["items"]]}
    worlds = list(product(*(zip(*law, strict=True) for law in _laws_taken_from(data))))
    return data | {
        "scenarios": [[value for value, _ in world] for world in worlds],
        "chances": [math.prod(p for _, p in world) for world in worlds],
    }
