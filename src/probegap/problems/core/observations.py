"""What a user has seen, in the terms of the model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.model import sphere
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import InputError, located, shown, unknown
from probegap.model.instance import NoisyTest
from probegap.model.keys import finite, list_of, non_negative, whole
from probegap.problems.core.abilities import Metric
from probegap.problems.core.problem import Problem

TINY = 1e-300


@dataclass(frozen=True)
class Observations:
    state: States  # Each seen value as its item's nearest outcome, or as in the nearest scenario.
    seen: Mask
    values: dict[int, Any]  # By item: a number, a point index, or coordinates.
    modelled: bool  # Whether every value is one of its item's outcomes.


def observe(problem: Problem, observed: Mapping[str, Any] | None) -> Observations:
    if not isinstance(observed or {}, Mapping):
        raise InputError(f"observed values must map item names to values, not {shown(observed)}")
    state, values, distances = problem.outcomes.unprobed()[0], {}, {}
    abilities = problem.abilities()
    for name, given in (observed or {}).items():
        if str(name) not in problem.index_of:
            raise unknown("item", name, problem.names)
        item = problem.index_of[str(name)]
        with located(f"{'item' if item < problem.instance.n else 'test'} {shown(name)}"):
            values[item], distances[item] = _distances(problem, abilities.metric, item, given)
        state[item] = distances[item].argmin()
    if abilities.tests:
        _check_readings(problem, abilities.tests.outcomes, state, values, distances)
    if model := abilities.scenarios:
        nearest = _nearest_scenario(model.listing.digits, distances, problem.on_points)
        state[list(values)] = nearest[list(values)]
    modelled = all(np.array_equal(v, problem.values[i, state[i]]) for i, v in values.items())
    return Observations(state, state != problem.outcomes.counts, values, modelled)


def has_failed(value: Any) -> bool:
    """None or NaN stands for a probe that was paid for and showed nothing."""
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        return any(map(has_failed, value))
    is_nan = isinstance(value, float | np.floating) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")  # pandas' own.


def with_stand_ins(problem: Problem, observed: Mapping[str, Any]) -> dict[str, Any]:
    """A policy knows no failure, so it is told the outcome that changes least.

    That is the nearest to the mean, or the worst if only a probed item may be chosen. For a point
    or a reading it is the likeliest.
    """
    found = {name: value for name, value in observed.items() if not has_failed(value)}
    for name in (name for name in observed if name not in found):
        probe = problem.instance.probes[at := problem.index_of[name]]
        if at >= problem.instance.n or problem.shows_point(at):
            state = observe(problem, found if problem.instance.tests else None).state
            apart = -problem.outcomes.chances(state[None, :], np.array([at]))[0]
        elif problem.probed_only:
            apart = probe.values * (-problem.sign if problem.values_oppose_sense else problem.sign)
        else:
            apart = np.abs(probe.values - probe.mean)
        found[name] = problem.as_seen(at, probe.values[apart[: len(probe.values)].argmin()])
    return found


def _check_readings(
    problem: Problem, outcomes: TestedOutcomes, state: States, values: dict[int, Any],
    distances: dict[int, Floats],
) -> None:  # fmt: skip
    """A value that the model lacks moves to the nearest outcome that the readings allow."""
    items = [item for item in values if item < outcomes.item_count]
    readings = state.copy()
    readings[items] = outcomes.counts[items]
    laws = outcomes.posteriors(readings[None, :])[0][0]
    for item in items:
        if not np.array_equal(values[item], problem.values[item, state[item]]):
            possible = laws[item, : outcomes.counts[item]] > 0
            state[item] = np.where(possible, distances[item], np.inf).argmin()
    for item in np.flatnonzero(outcomes.posteriors(state[None, :])[1][0] == 0).tolist():
        seen = [
            f"{problem.names[at]} = {values[at]:g}" for at in values if outcomes.owners[at] == item
        ]
        raise InputError(
            f"{' together with '.join(seen[:8])} is impossible: by the likelihoods, no value of "
            f"{shown(problem.names[item])} can give it"
        )


def _nearest_scenario(digits: States, distances: dict[int, Floats], on_points: bool) -> States:
    apart = np.zeros(len(digits))
    for item, own in distances.items():
        # The same point comes before another at no distance.
        apart += np.where(own < 0, 0.0, own**2 + TINY * on_points)[digits[:, item]]
    return digits[apart.argmin()]


def _distances(
    problem: Problem, metric: Metric | None, item: int, given: Any
) -> tuple[Any, Floats]:
    """The checked value, and how far it is from each of the item's outcomes."""
    probe = problem.instance.probes[item]
    outcomes = probe.values
    if isinstance(probe, NoisyTest):
        reading = whole(0, len(outcomes) - 1)(given, "the reading")
        return reading, np.abs(outcomes - reading)
    if metric is None or probe.signal:
        is_signed = probe.signal or problem.accepts_negative
        value = (finite if is_signed else non_negative)(given, "the value")
        if law := probe.law:  # Its bin, which may not have the nearest mean.
            return value, np.abs(np.arange(len(outcomes)) - law.bin_of(value)).astype(float)
        return value, np.abs(outcomes - value)
    points = outcomes.astype(int)
    if not isinstance(given, list | tuple | np.ndarray):
        point = whole(0, metric.point_count - 1)(given, "the point index")
        return point, np.where(points == point, -1.0, metric.distances[point, points])
    place, known = list_of(finite)(given, "a coordinate"), problem.instance.coordinates or [[]]
    if len(place) != len(known[0]):
        raise InputError(f"give a point index, or {len(known[0])} coordinates")
    own = np.array([known[point] for point in points])
    if not problem.instance.on_sphere:
        return place, np.linalg.norm(own - place, axis=1)
    if abs(place[1]) > 90:
        raise InputError("give the longitude first, and then a latitude from -90 to 90")
    return place, sphere.distances(own, np.array([place]))[:, 0]


def as_observed(problem: Problem, seen: Observations) -> tuple[Problem, States]:
    """A problem and state in which each seen item has exactly the value that was seen."""
    if seen.modelled:
        return problem, seen.state
    instance, metric = problem.instance, problem.abilities().metric
    items, points = list(instance.items), list(instance.coordinates)
    is_fixed = seen.seen & (np.arange(problem.n) < instance.n)
    for item, value in (pair for pair in seen.values.items() if is_fixed[pair[0]]):
        if isinstance(value, list):
            points.append(value)
        items[item] = items[item].fixed_at(len(points) - 1 if isinstance(value, list) else value)
    if metric and len(points) > metric.point_count:
        sites = {"sites": metric.sites.tolist()} if "sites" in problem.keys else {}
        instance = instance.with_keys(points=points, **sites)
    tests = tuple(
        replace(test, likelihoods=test.likelihoods[seen.state[[test.of]]])
        if is_fixed[test.of]
        else test
        for test in instance.tests
    )
    instance = replace(instance, items=tuple(items), tests=tests)
    if model := problem.abilities().scenarios:
        rows = model.listing.groups_of(seen.state[None, :]).members
        table = np.where(seen.seen, [item.values[0] for item in items], model.listing.table[rows])
        instance = instance.with_scenarios(table, model.listing.chances[rows])
        fixed = problem.on_instance(instance)
        return fixed, np.where(seen.seen, 0, fixed.outcomes.counts).astype(np.int32)
    return problem.on_instance(instance), np.where(is_fixed, 0, seen.state).astype(np.int32)
