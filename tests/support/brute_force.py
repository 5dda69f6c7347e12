"""The model, written as plainly as possible on the file form. It imports nothing from probegap.

A state is a tuple with an outcome's position, or None, for each item. Given fractions, it
computes in fractions.
"""

import math
from functools import cache
from itertools import combinations, pairwise, permutations, product

from scipy.optimize import linprog

SLACK = 1 + 1e-12


def subsets(things):
    things = list(things)
    return [c for size in range(len(things) + 1) for c in combinations(things, size)]


def upper_hull(points):
    """The rising part of the upper concave hull of (spend, reward) points."""
    hull = []
    for x, y in sorted(points, key=lambda point: (point[0], -point[1])):
        if hull and y <= hull[-1][1]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def on_hull(hull, budget):
    for (x0, y0), (x1, y1) in pairwise(hull):
        if budget < x1:
            return y0 + (y1 - y0) * (budget - x0) / (x1 - x0)
    return hull[-1][1]


def mixed(branches, cost):
    """The hull of a move, from (chance, reward on the way, hull) for each of its outcomes."""
    points = [(cost, 0)]
    for p, reward, hull in branches:
        points = upper_hull([(x + p * u, y + p * (reward + v)) for x, y in points for u, v in hull])
    return points


class BruteForce:
    def __init__(self, data):
        self.data, self.items, self.problem = data, data["items"], data["problem"]
        self.n = len(self.items)
        self.sign = 1 if self.problem in ("max_element", "knapsack", "knapsack_sizes") else -1
        self.costs = [item.get("cost", 1) for item in self.items]
        self.probed_only = data.get("selection") == "probed"
        self.joint = self.problem == "knapsack_sizes" and not self.probed_only
        self.start = (None,) * self.n
        for name in ("stop", "hard", "hull", "rounds", "placing", "placing_hull"):
            setattr(self, name, cache(getattr(self, name)))

    def law(self, state, i):
        item = self.items[i]
        if state[i] is None:
            return list(zip(item["values"], item["probs"], strict=True))
        return [(item["values"][state[i]], 1)]

    def outcomes(self, state, chosen):
        for picks in product(*(range(len(self.items[i]["values"])) for i in chosen)):
            after, chance = list(state), 1
            for i, pick in zip(chosen, picks, strict=True):
                after[i], chance = pick, chance * self.items[i]["probs"][pick]
            yield tuple(after), chance

    def cost(self, chosen):
        return sum(self.costs[i] for i in chosen)

    def open_items(self, state):
        return [i for i in range(self.n) if state[i] is None]

    def fits(self, state, more, budget):
        probed = [i for i in range(self.n) if state[i] is not None]
        return self.cost([*probed, *more]) <= budget * SLACK

    def stop(self, state):
        """The reward: the objective, negated when minimising."""
        if self.joint:
            return self.placing(state, frozenset(), self.data["capacity"] * SLACK, -1)
        means = [sum(v * p for v, p in self.law(state, i)) for i in range(self.n)]
        usable = [i for i in range(self.n) if state[i] is not None or not self.probed_only]
        return self.sign * getattr(self, self.problem)(state, means, usable)

    def max_element(self, state, means, usable):
        return max([means[i] for i in usable] + [0] * self.probed_only)

    def min_element(self, state, means, usable):
        return min(means)

    def pack(self, offers):
        room = self.data["capacity"]
        offers = [(p, s) for p, s in offers if s <= room * SLACK]
        best = 0
        for chosen in subsets(range(len(offers))):
            profit, size = (sum(offers[i][part] for i in chosen) for part in (0, 1))
            if size <= room * SLACK:
                rest = [offers[i] for i in range(len(offers)) if i not in chosen]
                parts = [p * min(1, max(0, room - size) / s) for p, s in rest if s]
                best = max(best, profit + max([0, *parts]) * self.data.get("fractional", 0))
        return best

    def knapsack(self, state, means, usable):
        return self.pack([(means[i], self.items[i]["size"]) for i in usable])

    def knapsack_sizes(self, state, means, usable):
        return self.pack([(self.items[i]["profit"], means[i]) for i in usable])

    def completion_time(self, state, means, usable):
        def cost(order):
            weights = [self.items[i].get("weight", 1) for i in order]
            return sum(w * sum(means[j] for j in order[: at + 1]) for at, w in enumerate(weights))

        return min(map(cost, permutations(usable)))

    def makespan(self, state, means, usable):
        machines, laws = range(self.data["machines"]), [self.law(state, i) for i in usable]
        return min(
            sum(
                math.prod(p for _, p in world)
                * max(sum(world[i][0] for i in usable if on[i] == m) for m in machines)
                for world in product(*laws)
            )
            for on in product([0], *[machines] * (self.n - 1))
        )

    def covering(self, state, means, usable):
        elements = {e for item in self.items for e in item["covers"]}
        rows = [[-(e in item["covers"]) for item in self.items] for e in elements]
        return linprog(means, rows, [-1] * len(rows)).fun if rows else 0

    def shortest_path(self, state, means, usable):
        def rest(node, left):
            if node == self.data["destination"]:
                return 0
            ways = [(i, self.items[i]["start"], self.items[i]["end"]) for i in left]
            ways += [] if self.data.get("directed") else [(i, b, a) for i, a, b in ways]
            onward = (means[i] + rest(b, left - {i}) for i, a, b in ways if a == node)
            return min(onward, default=math.inf)

        return rest(self.data["origin"], set(usable))

    def distance(self, first, second):
        """Between two laws over points; the very same law object is one node."""
        if first is second:
            return 0
        matrix, points = self.data.get("distances"), self.data.get("points")
        return sum(
            p * q * (matrix[a][b] if matrix else math.dist(points[a], points[b]))
            for a, p in first
            for b, q in second
        )

    def nodes(self, state):
        count = len(self.data.get("points") or self.data["distances"])
        sites = [[(site, 1)] for site in self.data.get("sites", range(count))]
        return [self.law(state, i) for i in range(self.n)], sites

    def k_median(self, state, means, usable):
        items, sites = self.nodes(state)
        candidates = sites + items * (self.data.get("centers") == "any")
        return min(
            sum(min(self.distance(item, centre) for centre in centres) for item in items)
            for centres in combinations(candidates, min(self.data["k"], len(candidates)))
        )

    def span(self, nodes):
        part, total = list(range(len(nodes))), 0
        pairs = combinations(range(len(nodes)), 2)
        for length, a, b in sorted((self.distance(nodes[a], nodes[b]), a, b) for a, b in pairs):
            if part[a] != part[b]:
                part, total = [part[a] if p == part[b] else p for p in part], total + length
        return total

    def spanning_tree(self, state, means, usable):
        return self.span(self.nodes(state)[0])

    def steiner_tree(self, state, means, usable):
        items, sites = self.nodes(state)
        return min(self.span(items + list(extra)) for extra in subsets(sites))

    def tsp(self, state, means, usable):
        first, *rest = self.nodes(state)[0]
        tours = ([first, *order, first] for order in permutations(rest))
        return min(sum(map(self.distance, tour, tour[1:])) for tour in tours)

    def placing_moves(self, state, placed, room):
        """(probing cost or None, [(chance, profit, state, placed, room)]) for each move."""
        for i in set(range(self.n)) - placed:
            profit, law = self.items[i]["profit"], self.law(state, i)
            yield None, [(p, profit, state, placed | {i}, room - v) for v, p in law if v <= room]
            if state[i] is None:
                seen = [(p, 0, after, placed, room) for after, p in self.outcomes(state, [i])]
                yield self.costs[i], seen

    def placing(self, state, placed, room, left):
        values = [
            sum(p * (gain + self.placing(*then, left - (cost or 0))) for p, gain, *then in ends)
            for cost, ends in self.placing_moves(state, placed, room)
            if cost is None or cost <= left
        ]
        return max(values, default=0)

    def placing_hull(self, state, placed, room):
        points = [(0, 0)]
        for cost, ends in self.placing_moves(state, placed, room):
            points += mixed(
                [(p, gain, self.placing_hull(*then)) for p, gain, *then in ends], cost or 0
            )
        return upper_hull(points)

    def set_reward(self, chosen):
        return sum(p * self.stop(state) for state, p in self.outcomes(self.start, chosen))

    def hard(self, state, budget):
        probes = [
            sum(p * self.hard(after, budget) for after, p in self.outcomes(state, [i]))
            for i in self.open_items(state)
            if self.fits(state, [i], budget)
        ]
        return max([self.stop(state), *probes])

    def hull(self, state):
        points = [(0, self.stop(state))]
        for i in self.open_items(state):
            points += mixed(
                [(p, 0, self.hull(s)) for s, p in self.outcomes(state, [i])], self.costs[i]
            )
        return upper_hull(points)

    def rounds(self, state, count, budget):
        if not count:
            return self.stop(state)
        return max(
            sum(p * self.rounds(s, count - 1, budget) for s, p in self.outcomes(state, batch))
            for batch in subsets(self.open_items(state))
            if self.fits(state, batch, budget)
        )

    def value(self, solver, budget):
        everything, room = range(self.n), self.data.get("capacity", 0) * SLACK
        if solver == "none":
            reward = self.stop(self.start)
        elif solver == "full_information":
            reward = self.set_reward(everything)
        elif solver == "mixed_set":
            points = [(self.cost(s), self.set_reward(s)) for s in subsets(everything)]
            reward = on_hull(upper_hull(points), budget)
        elif solver == "adaptive_hard" and self.joint:
            reward = self.placing(self.start, frozenset(), room, budget * SLACK)
        elif solver == "adaptive_hard":
            reward = self.hard(self.start, budget)
        elif solver == "adaptive_soft":
            hull = (
                self.placing_hull(self.start, frozenset(), room)
                if self.joint
                else self.hull(self.start)
            )
            reward = on_hull(hull, budget)
        else:
            count = {"best_set": 1, "two_rounds": 2, "rounds_3": 3}[solver]
            reward = self.rounds(self.start, count, budget)
        return self.sign * reward

    def set_value(self, names):
        chosen = [i for i, item in enumerate(self.items) if item["name"] in names]
        return self.sign * self.set_reward(chosen)
