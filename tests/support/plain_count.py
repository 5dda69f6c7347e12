"""The gap of `max_element` on kinds of identical items at unit costs, with no code of ours.

A state is how many items of each kind were probed, and the best value seen.
"""

import math
from itertools import product

import yaml


class PlainCount:
    def __init__(self, text):
        data = yaml.safe_load(text)
        assert data["problem"] == "max_element"
        assert all(item.get("cost", 1) == 1 for item in data["items"])
        self.copies = [item.get("copies", 1) for item in data["items"]]
        self.laws = [list(zip(i["values"], i["probs"], strict=True)) for i in data["items"]]
        unprobed_count = data.get("selection", "any") == "any"
        self.means = [unprobed_count * sum(v * p for v, p in law) for law in self.laws]
        self.levels = sorted({0, *(value for law in self.laws for value, _ in law)})
        self.n, self.combinations = sum(self.copies), math.prod(c + 1 for c in self.copies)

    def counts(self, most):
        """Each comes after all that have one more probe."""
        every = product(*(range(copies, -1, -1) for copies in self.copies))
        return [counts for counts in every if sum(counts) <= most]

    def best_unprobed(self, counts):
        kinds = zip(self.means, counts, self.copies, strict=True)
        return max((mean for mean, count, copies in kinds if count < copies), default=0)

    def best_set(self, budget):
        at_most = [[sum(p for v, p in law if v <= top) for law in self.laws] for top in self.levels]

        def value(counts):
            total, below, unprobed = 0.0, 0.0, self.best_unprobed(counts)
            for level, chances in zip(self.levels, at_most, strict=True):
                chance = math.prod(map(pow, chances, counts))
                total, below = total + (chance - below) * max(level, unprobed), chance
            return total

        return max(map(value, self.counts(budget)))

    def adaptive(self, most, price=0.0):
        """The best value, less `price` for each probe, with at most so many probes."""
        values = {}
        for counts in self.counts(most):
            unprobed = self.best_unprobed(counts)
            own = values[counts] = {seen: max(seen, unprobed) for seen in self.levels}
            for kind, law in enumerate(self.laws):
                if after := values.get((*counts[:kind], counts[kind] + 1, *counts[kind + 1 :])):
                    for seen in self.levels:
                        probing = sum(p * after[max(seen, v)] for v, p in law) - price
                        own[seen] = max(own[seen], probing)
        return values[(0,) * len(self.copies)][0]

    def soft(self, budget):
        """By duality, the least over prices of the net value plus the price of the budget."""

        def dual(price):
            return self.adaptive(self.n, price) + price * budget

        # The dual is convex, so a golden-section search finds its least value.
        far, share = self.adaptive(self.n) / budget, (math.sqrt(5) - 1) / 2
        near, inner, least = 0.0, (1 - share) * far, dual((1 - share) * far)
        for _ in range(45):
            other = inner + (1 - share) * (far - inner)
            if (value := dual(other)) < least:
                near, inner, least = inner, other, value
            else:
                near, far = other, near
        return least

    def gap(self, budget, against):
        optimum = self.soft(budget) if against == "adaptive_soft" else self.adaptive(budget)
        return optimum / self.best_set(budget)
