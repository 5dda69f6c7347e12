"""Every problem's stop value in exact rational arithmetic, sharing no code with the engine.

Each number is the decimal that its file shows. A state is a tuple with the position of an outcome,
or None, for each item.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import Any

from gmpy2 import mpq

from probegap.model.errors import InputError

Rational = Any
State = tuple[int | None, ...]
Law = list[tuple[Rational, Rational]]  # Values with their chances.
Stop = Callable[[State], Rational]


def rational(number: Any) -> Rational:
    return number if isinstance(number, mpq) else mpq(repr(number))


def require_exact_sum(probs: list[Rational]) -> None:
    if sum(probs) != 1:
        raise InputError("a certificate needs probabilities that sum to exactly 1 as decimals")


class RationalInstance:
    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.n = data, len(data["items"])
        self.values, self.probs = (
            [[rational(x) for x in item[key]] for item in data["items"]]
            for key in ("values", "probs")
        )
        for probs in self.probs:
            require_exact_sum(probs)
        self.costs = self.column("cost")
        alike: dict[str, list[int]] = {}
        self.constrained = any(item.keys() & {"hidden", "group", "after"} for item in data["items"])
        for index, item in enumerate(data["items"]):
            alike.setdefault(repr(item if self.constrained else item | {"name": ""}), []).append(
                index
            )
        self.kinds = list(alike.values())  # The positions of identical items.
        self.first_alike = {index: kind[0] for kind in self.kinds for index in kind}
        self.means = [
            sum(map(mpq.__mul__, v, p)) for v, p in zip(self.values, self.probs, strict=True)
        ]

    def may_probe(self, probed: frozenset[int], item: int) -> bool:
        """Whether hidden, limits and after let this item follow those."""
        items = self.data["items"]
        own, names = items[item], {items[other]["name"] for other in probed}
        used = sum(items[other].get("group") == own.get("group") for other in probed)
        room = used < self.data.get("limits", {}).get(own.get("group"), math.inf)
        return room and not own.get("hidden") and names.issuperset(own.get("after", ()))

    def column(self, key: str) -> list[Rational]:
        return [rational(item[key]) for item in self.data["items"]]

    def known(self, state: State) -> list[Rational]:
        return [self.means[i] if d is None else self.values[i][d] for i, d in enumerate(state)]

    def usable(self, state: State) -> list[int]:
        probed_only = self.data.get("selection") == "probed"
        return [i for i, digit in enumerate(state) if digit is not None or not probed_only]

    def law(self, item: int, digit: int | None) -> Law:
        whole = list(zip(self.values[item], self.probs[item], strict=True))
        return whole if digit is None else [(self.values[item][digit], mpq(1))]

    def after(self, state: State, item: int) -> Iterator[tuple[State, Rational]]:
        for digit, chance in enumerate(self.probs[item]):
            yield (*state[:item], digit, *state[item + 1 :]), chance


def packed(offers: list[tuple[Rational, Rational]], room: Rational, fractional: bool) -> Rational:
    offers = [(profit, size) for profit, size in offers if size <= room and profit > 0]
    if fractional:
        total = mpq(0)
        for profit, size in sorted(offers, key=lambda offer: offer[1] / offer[0]):
            share = min(mpq(1), room / size) if size else 1
            total, room = total + share * profit, room - share * size
        return total
    best_at = {mpq(0): mpq(0)}  # By the room used.
    for (profit, size), copies in Counter(offers).items():
        for used, total in list(best_at.items()):
            for taken in range(1, copies + 1):
                if (now := used + taken * size) > room:
                    break
                best_at[now] = max(best_at.get(now, 0), total + taken * profit)
    return max(best_at.values())


def _largest(model: RationalInstance) -> Stop:
    def stop(state: State) -> Rational:
        known = model.known(state)
        nothing = [mpq(0)] * (model.data.get("selection") == "probed")
        return max([known[i] for i in model.usable(state)] + nothing)

    return stop


def _knapsack(model: RationalInstance) -> Stop:
    data, random_sizes = model.data, model.data["problem"] == "knapsack_sizes"
    fixed, room = model.column("profit" if random_sizes else "size"), rational(data["capacity"])

    def stop(state: State) -> Rational:
        known = model.known(state)
        profits, sizes = (fixed, known) if random_sizes else (known, fixed)
        return packed(
            [(profits[i], sizes[i]) for i in model.usable(state)], room, data["fractional"]
        )

    return stop


def _completion_time(model: RationalInstance) -> Stop:
    weights = model.column("weight")

    def stop(state: State) -> Rational:
        jobs = Counter(zip(weights, model.known(state), strict=True)).items()
        alike = sum(w * x * (count * (count + 1) // 2) for (w, x), count in jobs)
        pairs = combinations(jobs, 2)
        return alike + sum(a * b * min(w * y, v * x) for ((w, x), a), ((v, y), b) in pairs)

    return stop


def _makespan(model: RationalInstance) -> Stop:
    """A job is the first item like it and its digit. A machine's share counts the jobs it gets."""
    Share = tuple[tuple[tuple[int, int | None], int], ...]

    @cache
    def load(share: Share) -> Law:
        if not share:
            return [(mpq(0), mpq(1))]
        (job, count), sums = share[-1], Counter[Rational]()
        rest = load((*share[:-1], (job, count - 1)) if count > 1 else share[:-1])
        for (x, p), (y, q) in product(rest, model.law(*job)):
            sums[x + y] += p * q
        return list(sums.items())

    def ways(jobs: Share, machines: int) -> Iterator[list[Share]]:
        """The first machine takes the first job, since machines are alike."""
        if machines == 1 or not jobs:
            yield [jobs]
            return
        for taken in product(*(range(at == 0, count + 1) for at, (_, count) in enumerate(jobs))):
            own = tuple((job, t) for (job, _), t in zip(jobs, taken, strict=True) if t)
            rest = tuple((job, c - t) for (job, c), t in zip(jobs, taken, strict=True) if c > t)
            yield from ([own, *others] for others in ways(rest, machines - 1))

    def largest_load(shares: list[Share]) -> Rational:
        worlds = load(shares[0])
        for share in shares[1:]:
            worlds = [(max(x, y), p * q) for x, p in worlds for y, q in load(share)]
        return sum(x * p for x, p in worlds)

    def stop(state: State) -> Rational:
        jobs = Counter((model.first_alike[item], digit) for item, digit in enumerate(state))
        return min(map(largest_load, ways(tuple(jobs.items()), model.data["machines"])))

    return stop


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


def _shortest_path(model: RationalInstance) -> Stop:
    data = model.data
    arcs = [(item["start"], item["end"], at) for at, item in enumerate(data["items"])]
    arcs += [] if data["directed"] else [(end, start, at) for start, end, at in arcs]

    def stop(state: State) -> Rational:
        """Bellman and Ford's rule."""
        lengths, reach = model.known(state), {data["origin"]: mpq(0)}
        for start, end, at in arcs * model.n:
            if start in reach:
                reach[end] = min(reach.get(end, math.inf), reach[start] + lengths[at])
        return reach[data["destination"]]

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
    twin = {len(base) + item: len(base) + first for item, first in model.first_alike.items()}

    def stop(state: State) -> Rational:
        nodes = [
            len(base) + i if d is None else int(model.values[i][d]) for i, d in enumerate(state)
        ]
        return mpq(cost(tuple(sorted(nodes))), scale)

    @cache
    def path(start: int, between: tuple[int, ...], end: int) -> int:
        """The shortest way through all of `between`. Of nodes that are alike, any may come next."""
        if not between:
            return table[start][end]
        nexts = {twin.get(node, node): at for at, node in enumerate(between)}.values()
        return min(
            table[start][between[at]] + path(between[at], between[:at] + between[at + 1 :], end)
            for at in nexts
        )

    @cache
    def cost(nodes: tuple[int, ...]) -> int:
        if data["problem"] == "k_median":
            candidates = [*sites, *(nodes if data["centers"] == "any" else ())]
            choices = combinations(candidates, min(data["k"], len(candidates)))
            return min(
                sum(min(table[node][c] for c in centres) for node in nodes) for centres in choices
            )
        if data["problem"] == "tsp":
            return path(nodes[0], nodes[1:], nodes[0])
        spare = [s for s in sites if s not in nodes] if data["problem"] == "steiner_tree" else []
        extras = (extra for size in range(len(spare) + 1) for extra in combinations(spare, size))
        return min(_span(table, nodes + extra) for extra in extras)

    return stop


STOPS: dict[str, Callable[[RationalInstance], Stop]] = {
    "max_element": _largest,
    "min_element": lambda m: lambda s: min(m.known(s)),
    "knapsack": _knapsack,
    "knapsack_sizes": _knapsack,
    "completion_time": _completion_time,
    "makespan": _makespan,
    "covering": _covering,
    "shortest_path": _shortest_path,
    **dict.fromkeys(("k_median", "spanning_tree", "steiner_tree", "tsp"), _on_points),
}
