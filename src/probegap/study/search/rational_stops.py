"""Every problem's stop value in exact rational arithmetic, sharing no code with the engine.

Each number is the decimal that its file shows. A state is a tuple with the position of an outcome,
or None, for each item.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, permutations, product
from typing import Any

from gmpy2 import mpq

from probegap.model.errors import InputError

Rational = Any
State = tuple[int | None, ...]
Stop = Callable[[State], Rational]


def rational(number: float) -> Rational:
    return mpq(repr(number))


class RationalInstance:
    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.n = data, len(data["items"])
        self.values, self.probs = (
            [[rational(x) for x in item[key]] for item in data["items"]]
            for key in ("values", "probs")
        )
        if any(sum(probs) != 1 for probs in self.probs):
            raise InputError("a certificate needs probabilities that sum to exactly 1 as decimals")
        self.costs = self.column("cost")
        self.means = [
            sum(map(mpq.__mul__, v, p)) for v, p in zip(self.values, self.probs, strict=True)
        ]

    def column(self, key: str) -> list[Rational]:
        return [rational(item[key]) for item in self.data["items"]]

    def known(self, state: State) -> list[Rational]:
        return [self.means[i] if d is None else self.values[i][d] for i, d in enumerate(state)]

    def usable(self, state: State) -> list[int]:
        probed_only = self.data.get("selection") == "probed"
        return [i for i, digit in enumerate(state) if digit is not None or not probed_only]

    def after(self, state: State, item: int) -> Iterator[tuple[State, Rational]]:
        for digit, chance in enumerate(self.probs[item]):
            yield (*state[:item], digit, *state[item + 1 :]), chance


def _pack(offers: list[tuple[Rational, Rational]], room: Rational, fractional: bool) -> Rational:
    offers = [(profit, size) for profit, size in offers if size <= room and profit]
    if fractional:
        total = mpq(0)
        for profit, size in sorted(offers, key=lambda offer: offer[1] / offer[0]):
            share = min(mpq(1), room / size) if size else 1
            total, room = total + share * profit, room - share * size
        return total
    packings = [(mpq(0), mpq(0))]
    for profit, size in offers:
        packings += [(p + profit, s + size) for p, s in packings if s + size <= room]
    return max(packings)[0]


def _knapsack(model: RationalInstance) -> Stop:
    data, random_sizes = model.data, model.data["problem"] == "knapsack_sizes"
    fixed, room = model.column("profit" if random_sizes else "size"), rational(data["capacity"])

    def stop(state: State) -> Rational:
        known = model.known(state)
        profits, sizes = (fixed, known) if random_sizes else (known, fixed)
        return _pack(
            [(profits[i], sizes[i]) for i in model.usable(state)], room, data["fractional"]
        )

    return stop


def _completion_time(model: RationalInstance) -> Stop:
    w = model.column("weight")

    def stop(state: State) -> Rational:
        x, pairs = model.known(state), combinations(range(model.n), 2)
        return sum(map(mpq.__mul__, w, x)) + sum(min(w[j] * x[i], w[i] * x[j]) for i, j in pairs)

    return stop


def _makespan(model: RationalInstance) -> Stop:
    machines = range(model.data["machines"])
    ways = [
        w
        for w in product(machines, repeat=model.n)
        if all(m <= max(w[:i], default=-1) + 1 for i, m in enumerate(w))
    ]
    shares = [[[i for i in range(model.n) if way[i] == m] for m in set(way)] for way in ways]

    @cache
    def largest_loads(state: State) -> list[Rational]:
        if None not in state:
            x = model.known(state)
            return [max(sum(x[i] for i in jobs) for jobs in share) for share in shares]
        parts = [
            [p * load for load in largest_loads(s)]
            for s, p in model.after(state, state.index(None))
        ]
        return [sum(loads) for loads in zip(*parts, strict=True)]

    return lambda state: min(largest_loads(state))


def _covering(model: RationalInstance) -> Stop:
    covers = [item["covers"] for item in model.data["items"]]
    elements = list(dict.fromkeys(element for own in covers for element in own))

    def stop(state: State) -> Rational:
        """The dual packing, by the simplex method with Bland's rule."""
        rows = [
            [mpq(e in own) for e in elements] + [mpq(i == j) for j in range(model.n)] + [weight]
            for i, (own, weight) in enumerate(zip(covers, model.known(state), strict=True))
        ]
        rows.append([mpq(-1)] * len(elements) + [mpq(0)] * (model.n + 1))
        basis = [len(elements) + i for i in range(model.n)]
        while (enter := next((c for c, cost in enumerate(rows[-1]) if cost < 0), None)) is not None:
            leave = min(
                (r[-1] / r[enter], basis[i], i) for i, r in enumerate(rows[:-1]) if r[enter] > 0
            )[2]
            pivot = [entry / rows[leave][enter] for entry in rows[leave]]
            rows = [[a - row[enter] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
            rows[leave], basis[leave] = pivot, enter
        return rows[-1][-1]

    return stop


def _span(table: list[list[int]], nodes: Sequence[int]) -> int:
    reach, total = {place: table[nodes[0]][nodes[place]] for place in range(1, len(nodes))}, 0
    while reach:
        nearest = min(reach, key=reach.__getitem__)
        total, row = total + reach.pop(nearest), table[nodes[nearest]]
        reach = {place: min(length, row[nodes[place]]) for place, length in reach.items()}
    return total


def _on_points(model: RationalInstance) -> Stop:
    data = model.data
    if "distances" not in data:
        raise InputError("a certificate needs distances, since coordinates give irrational ones")
    base = [[rational(length) for length in row] for row in data["distances"]]
    points = range(len(base))
    if any(base[a][c] > base[a][b] + base[b][c] for a, b, c in product(points, repeat=3)):
        raise InputError("a certificate needs a true metric")
    laws = [[(point, mpq(1))] for point in points]
    laws += [
        list(zip(map(int, v), p, strict=True))
        for v, p in zip(model.values, model.probs, strict=True)
    ]
    exact = [
        [
            mpq(0) if one is two else sum(p * q * base[a][b] for a, p in one for b, q in two)
            for two in laws
        ]
        for one in laws
    ]
    scale = math.lcm(*(int(length.denominator) for row in exact for length in row))
    table = [[int(length * scale) for length in row] for row in exact]
    sites = sorted(set(data.get("sites", points)))

    def stop(state: State) -> Rational:
        nodes = [
            len(base) + i if d is None else int(model.values[i][d]) for i, d in enumerate(state)
        ]
        return mpq(cost(tuple(sorted(nodes))), scale)

    @cache
    def cost(nodes: tuple[int, ...]) -> int:
        if data["problem"] == "k_median":
            candidates = [*sites, *(nodes if data["centers"] == "any" else ())]
            choices = combinations(candidates, min(data["k"], len(candidates)))
            return min(
                sum(min(table[node][c] for c in centres) for node in nodes) for centres in choices
            )
        if data["problem"] == "tsp":
            tours = (
                (nodes[0], *order) for order in permutations(nodes[1:]) if order[:1] <= order[-1:]
            )
            return min(sum(table[tour[i - 1]][tour[i]] for i in range(len(tour))) for tour in tours)
        spare = [s for s in sites if s not in nodes] if data["problem"] == "steiner_tree" else []
        extras = (extra for size in range(len(spare) + 1) for extra in combinations(spare, size))
        return min(_span(table, nodes + extra) for extra in extras)

    return stop


STOPS: dict[str, Callable[[RationalInstance], Stop]] = {
    "max_element": lambda m: lambda s: max((m.known(s)[i] for i in m.usable(s)), default=mpq(0)),
    "min_element": lambda m: lambda s: min(m.known(s)),
    "knapsack": _knapsack,
    "knapsack_sizes": _knapsack,
    "completion_time": _completion_time,
    "makespan": _makespan,
    "covering": _covering,
    **dict.fromkeys(("k_median", "spanning_tree", "steiner_tree", "tsp"), _on_points),
}
