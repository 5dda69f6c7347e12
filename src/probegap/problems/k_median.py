"""k-median clustering of items at random points (Section 4)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.closest_pair import LARGEST_R, ClosestPair
from probegap.engine.space import Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.keys import Key, one_of, whole
from probegap.problems import medians, outlier_medians
from probegap.problems.base import Inner, Payoff, Rounding, Stage, register_problem
from probegap.problems.lower_bound import recognise
from probegap.problems.on_points import METRIC_KEYS, SITES, OnPoints

Clustering = dict[str, Any]


@dataclass(frozen=True)
class _ClosestPairSets:
    space: ClosestPair

    def reward(self, chosen: Mask) -> float:
        return self.space.reward(chosen)

    def gains(self, chosen: Mask) -> Floats:
        grown = chosen | np.eye(len(chosen), dtype=bool)
        return np.array([self.reward(row) for row in grown]) - self.reward(chosen)


@register_problem
class KMedian(OnPoints):
    name = "k_median"
    keys = {
        "k": Key(whole(1)),
        "centers": Key(one_of("sites", "any"), "sites"),
        "sites": SITES,
        **METRIC_KEYS,
    }
    lp_factor = 5

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.k: int = instance.keys["k"]
        self.items_as_centres: bool = instance.keys["centers"] == "any"

    @classmethod
    def check(cls, instance: Instance) -> list[str]:
        if instance.keys.get("sites") == [] and instance.keys["centers"] == "sites":
            raise InputError(
                "sites is empty, so no centre can open; list some, or use centers: any"
            )
        return super().check(instance)

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        return {"k": 2 if len(means) < 9 else 3}, {}

    def _candidates(self, nodes: Ints) -> Ints:
        """For each row of clients, the nodes where a centre may open: items first, then sites."""
        sites = np.tile(self.sites, (len(nodes), 1))
        return np.hstack([nodes, sites]) if self.items_as_centres else sites

    def _methods(self, clients: int) -> list[medians.Method]:
        return medians.methods(clients, len(self.sites) + self.items_as_centres * clients, self.k)

    def _open(self, method: medians.Method, nodes: Ints) -> tuple[Floats, Ints]:
        """Each row's cost, and its centres as positions among the candidates."""
        candidates = self._candidates(nodes)
        return method.solve(self.distances, nodes, candidates, min(self.k, candidates.shape[1]))

    def _labels(self, centres: Ints, items: Ints) -> list[str | int]:
        """Name positions among the candidates of these items."""
        places = np.arange(len(self.sites)) + self.n
        places = np.append(items, places) if self.items_as_centres else places
        return [self.label(place) for place in places[centres]]

    def _clustering(self, method: medians.Method, nodes: Ints, items: Ints) -> Clustering:
        if not len(items):
            return {"centers": [], "assignment": {}}
        centres = np.sort(self._open(method, nodes[None, :])[1][0])
        labels = self._labels(centres, items)
        nearest = self.between(nodes, self._candidates(nodes[None, :])[0, centres]).argmin(axis=1)
        return {
            "centers": labels,
            "assignment": dict(zip(self.named(items), (labels[c] for c in nearest), strict=True)),
        }

    def inners(self, probed: Mask | None = None) -> list[Inner]:
        def inner(method: medians.Method) -> Inner:
            return Inner(
                lambda states: self._open(method, self.nodes(states))[0],
                lambda state: self._clustering(method, self.nodes(state), np.arange(self.n)),
                method.seconds,
                method.approximation,
            )

        return [inner(method) for method in self._methods(self.n)]

    def realised(self, solution: Clustering, values: Floats) -> float:
        links = solution["assignment"].items()
        return sum(self.realised_distance(item, centre, values) for item, centre in links)

    @cached_property
    def _closest_pair(self) -> ClosestPair | None:
        found = recognise(self.instance)
        return ClosestPair(*found) if found and 3 <= found[0] <= LARGEST_R else None

    def spaces(self) -> list[Space]:
        return [self._closest_pair] if self._closest_pair else []

    def closed_form(self) -> _ClosestPairSets | None:
        return _ClosestPairSets(self._closest_pair) if self._closest_pair else None

    def gain_caps(self) -> Floats:
        return self.link_caps() * (max(1, self.n - 1) if self.items_as_centres else 1)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        if not self.items_as_centres:
            nearest = self.between(np.arange(self.point_count), self.sites).min(axis=1)
            yield "each item's nearest site", float((self.chances @ nearest).sum())

    @cached_property
    def _lp_candidates(self) -> Ints:
        return np.arange(self.point_count + self.n) if self.items_as_centres else self.sites

    def lp_seconds(self) -> float:
        return 1e-5 * math.pow(self.n * len(self._lp_candidates), 1.3) + 0.002

    def _outlier_problem(self, budget: float) -> outlier_medians.OutlierMedians:
        distances = self.between(self.unprobed_nodes, self._lp_candidates)
        return outlier_medians.OutlierMedians(distances, self.outcomes.costs, self.k, budget)

    def lp_bound(self, budget: float) -> float:
        return self._outlier_problem(budget).lp_value()

    def rounding(self, budget: float) -> Rounding:
        found = self._outlier_problem(budget).rounding()
        centres = tuple(self._lp_candidates[list(found.centres)].tolist())
        return replace(found, centres=centres)

    def _stage(
        self, clients: int, probed: Mask, values: Callable[[medians.Method, States], Floats]
    ) -> list[Payoff]:
        def payoff(method: medians.Method) -> Payoff:
            return Payoff(lambda s: values(method, s), probed, method.seconds, method.approximation)

        return [payoff(method) for method in self._methods(clients)]

    def paper_stage(self, rounding: Rounding) -> Stage | None:
        """The proof of Theorem 4.3: cluster with each unprobed item moved to its first centre."""
        if self.items_as_centres:
            return None
        first = np.array(rounding.centres)
        moved_to = first[self.between(self.unprobed_nodes, first).argmin(axis=1)]

        def values(method: medians.Method, states: States) -> Floats:
            nodes = self.nodes(states)
            moved = np.where(rounding.probed, nodes, moved_to)
            centres = self.sites[np.sort(self._open(method, moved)[1], axis=1)]
            nearest = self.distances[moved[:, :, None], centres[:, None, :]].argmin(axis=2)
            return self.distances[nodes, np.take_along_axis(centres, nearest, axis=1)].sum(axis=1)

        def solution(problem: KMedian, state: States) -> Clustering:
            moved = np.where(state != problem.outcomes.counts, problem.nodes(state), moved_to)
            method = medians.affordable(problem._methods(self.n))
            return problem._clustering(method, moved, np.arange(self.n))

        payoffs = self._stage(self.n, rounding.probed, values)
        return Stage(payoffs, solution, "unprobed items clustered from their first centres")

    def doubled_stage(self, rounding: Rounding) -> Stage:
        """Theorem 4.4: k centres for the probed items, and k more for the unprobed."""
        probed, rest = np.flatnonzero(rounding.probed), np.flatnonzero(~rounding.probed)
        first = np.array(rounding.centres)
        allowed = np.append(self.sites, self.unprobed_nodes[rest] if self.items_as_centres else [])
        if len(rest) and not np.isin(first, allowed).all():
            # The LP may open any point, but a solution may not.
            nodes = self.unprobed_nodes[rest][None, :]
            method = medians.affordable(self._methods(len(rest)))
            first = self._candidates(nodes)[0, self._open(method, nodes)[1][0]]
        reach = self.between(self.unprobed_nodes[rest], first)
        labels = [
            int(c) if c < self.point_count else self.names[c - self.point_count] for c in first
        ]
        fixed = dict(zip(self.named(rest), (labels[c] for c in reach.argmin(axis=1)), strict=True))

        def values(method: medians.Method, states: States) -> Floats:
            nodes = np.ascontiguousarray(self.nodes(states)[:, probed])
            own = self._open(method, nodes)[0] if len(probed) else np.zeros(len(states))
            return own + reach.min(axis=1).sum()

        def solution(problem: KMedian, state: States) -> Clustering:
            method = medians.affordable(problem._methods(len(probed)))
            own = problem._clustering(method, problem.nodes(state)[probed], probed)
            centres = list(dict.fromkeys([*own["centers"], *fixed.values()]))
            return {"centers": centres, "assignment": own["assignment"] | fixed}

        payoffs = self._stage(len(probed), rounding.probed, values)
        return Stage(payoffs, solution, f"opens up to {2 * self.k} medians, not {self.k}")
