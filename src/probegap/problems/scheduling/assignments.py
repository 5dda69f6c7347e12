"""Assigning jobs of random length to identical machines, by the expected largest load."""

from functools import cache

import numpy as np

from probegap.engine.outcomes import Outcomes, product, strides_of
from probegap.model.arrays import Floats, Ints, States
from probegap.model.errors import Skipped
from probegap.optimize.integer import as_whole, solve_cp_sat
from probegap.optimize.precision import CERTIFIED
from probegap.runtime import clock
from probegap.runtime.kernels import kernel, light, portable, twin_of


@cache
def count(jobs: int, machines: int) -> float:
    """The assignments that differ by more than the machines' names."""
    if jobs > 200:
        return 1.0 if machines == 1 else np.inf
    by_machines_used = np.eye(1, machines + 1)[0]
    with np.errstate(over="ignore"):
        for _ in range(jobs):
            opened = np.append(0.0, by_machines_used[:-1])
            by_machines_used = opened + np.append(
                0, by_machines_used[1:] * np.arange(1, machines + 1)
            )
    return float(by_machines_used.sum())


def whole_table(lengths: Floats, outcomes: Outcomes, machines: int) -> Floats:
    """The least expected largest load in every state: each assignment is averaged just once."""
    counts = outcomes.counts
    table = np.full(int(product(counts + 1)), np.inf)
    machine_of, scratch = np.zeros(outcomes.n, np.int64), np.zeros(len(table))
    shared = (lengths, counts, outcomes.probs, strides_of(counts + 1), machines)
    while _try_assignments(table, scratch, machine_of, 1 + 10**7 // len(table), *shared):
        clock.current().check()
    return table


def with_cp_sat(known: Floats, machines: int) -> tuple[Floats, Ints]:
    """The least largest load, and its assignment, for each row of known lengths.

    The optimum is at least the longest job, so rounding the lengths to 13 digits cannot matter.
    """
    with clock.paused():
        from ortools.sat.python import cp_model

    machine_of = np.zeros(known.shape, np.int64)
    for row, lengths in enumerate(known):
        whole_lengths, model = as_whole(lengths).tolist(), cp_model.CpModel()
        least = max(*whole_lengths, -(-sum(whole_lengths) // machines))
        load = model.new_int_var(least, sum(whole_lengths), "load")
        on = [[model.new_bool_var("") for _ in range(machines)] for _ in lengths]
        for choices in on:
            model.add_exactly_one(choices)
        for jobs in zip(*on, strict=True):
            model.add(cp_model.LinearExpr.weighted_sum(jobs, whole_lengths) <= load)
        model.minimize(load)
        solver = solve_cp_sat(model, effort=2.0)
        machine_of[row] = np.argmax([[solver.value(c) for c in choices] for choices in on], axis=1)
    loads = largest_loads(known, machine_of, machines)
    longest_first = balanced(known, 0 * known, 0.0, machines)
    if (loads * (1 - CERTIFIED) > largest_loads(known, longest_first, machines)).any():
        raise Skipped("CP-SAT's best assignment is worse than a known one")
    return loads, machine_of


@kernel
def _try_assignments(
    table: Floats, scratch: Floats, machine_of: Ints, how_many: int, lengths: Floats, counts: Ints,
    probs: Floats, strides: Ints, machines: int,
) -> bool:  # fmt: skip
    """Go on from `machine_of`, and say whether any assignment remains."""
    n = len(counts)
    digits, loads = np.zeros(n, np.int64), np.zeros((n + 1, machines))
    for _ in range(how_many):
        # Worlds come in order. Once a job's outcomes are done, their mean fills its unprobed part.
        job = at = 0
        while job >= 0:
            for later in range(job, n):
                for machine in range(machines):
                    loads[later + 1, machine] = loads[later, machine]
                loads[later + 1, machine_of[later]] += lengths[later, digits[later]]
            largest = 0.0
            for machine in range(machines):
                largest = max(largest, loads[n, machine])
            scratch[at] = largest
            job = n - 1
            while job >= 0:
                digits[job] += 1
                at += strides[job]
                if digits[job] < counts[job]:
                    break
                first = at - counts[job] * strides[job]
                for offset in range(strides[job]):
                    mean = 0.0
                    for outcome in range(counts[job]):
                        mean += (
                            probs[job, outcome] * scratch[first + outcome * strides[job] + offset]
                        )
                    scratch[at + offset] = mean
                digits[job], at, job = 0, first, job - 1
        for state in range(len(table)):
            table[state] = min(table[state], scratch[state])
        if not _advance(machine_of, machines):
            return False
    return True


@light()
def _advance(machine_of: Ints, machines: int) -> bool:
    """Go to the next assignment, if there is one."""
    job = len(machine_of) - 1
    while job > 0 and machine_of[job] >= min(machines - 1, machine_of[:job].max() + 1):
        machine_of[job] = 0
        job -= 1
    if job > 0:
        machine_of[job] += 1
    return job > 0


@twin_of(_try_assignments)
def _try_assignments_in_arrays(
    table: Floats, scratch: Floats, machine_of: Ints, how_many: int, lengths: Floats, counts: Ints,
    probs: Floats, strides: Ints, machines: int,
) -> bool:  # fmt: skip
    own = np.ix_(*(lengths[job, :count] for job, count in enumerate(counts)))
    for _ in range(how_many):
        values: Floats = np.zeros(counts)
        for machine in range(machines):
            values = np.maximum(
                values, sum(own[job] for job in np.flatnonzero(machine_of == machine))
            )
        for job in range(len(counts) - 1, -1, -1):
            values = values.reshape(-1, counts[job], strides[job])
            mean = sum(probs[job, at] * values[:, at : at + 1] for at in range(counts[job]))
            values = np.concatenate([values, np.asarray(mean)], axis=1)
        np.minimum(table, values.ravel(), out=table)
        if not _advance(machine_of, machines):
            return False
    return True


@kernel
def _expected_largest(
    loads: Floats, chances: Floats, sizes: Ints, layers: Ints, used: int
) -> float:
    """E[max] over the first `used` machines, as the area above the product of their CDFs."""
    places, tails = np.empty(used, np.int64), np.zeros(used)
    floor = 0.0
    for machine in range(used):
        places[machine] = sizes[layers[machine]] - 1
        floor = max(floor, loads[layers[machine], 0])
    area, level, exceeded = floor, floor, 0.0
    while True:
        top, highest = -1, floor
        for machine in range(used):
            if loads[layers[machine], places[machine]] > highest:
                top, highest = machine, loads[layers[machine], places[machine]]
        area += exceeded * (level - highest)
        if top < 0:
            return area
        level, exceeded = highest, 0.0
        tails[top] += chances[layers[top], places[top]]
        places[top] -= 1
        for machine in range(used):
            exceeded += tails[machine] * (1 - exceeded)


@kernel
def _convolve(
    loads: Floats, chances: Floats, sizes: Ints, source: int, target: int, lengths: Floats,
    probs: Floats, heads: Ints,
) -> None:  # fmt: skip
    """Add a job to the sorted load distribution `source`, by merging its shifted copies."""
    heads[:] = 0
    size = 0
    for _ in range(sizes[source] * len(lengths)):
        pick, least = 0, np.inf
        for outcome in range(len(lengths)):
            if heads[outcome] < sizes[source]:
                load = loads[source, heads[outcome]] + lengths[outcome]
                if load < least:
                    pick, least = outcome, load
        if size == 0 or loads[target, size - 1] < least:
            loads[target, size], chances[target, size] = least, 0.0
            size += 1
        chances[target, size - 1] += chances[source, heads[pick]] * probs[pick]
        heads[pick] += 1
    sizes[target] = size


@portable
def best(
    states: States, lengths: Floats, counts: Ints, probs: Floats, machines: int
) -> tuple[Floats, Ints]:
    """Branch and bound. Layer d + 1 holds the load of the machine that took the d-th job."""
    n = len(counts)
    values, chosen = np.full(len(states), np.inf), np.zeros(states.shape, np.int64)
    sizes, layers = np.ones(n + 1, np.int64), np.zeros(machines, np.int64)
    trial, replaced, used = np.empty(n, np.int64), np.empty(n, np.int64), np.zeros(n + 1, np.int64)
    means, known, certain = np.zeros(n + 1), np.empty(n), np.ones(1)
    heads = np.empty(probs.shape[1], np.int64)
    for row in range(len(states)):
        support = 1
        for job in range(n):
            known[job] = lengths[job, states[row, job]]
            support *= counts[job] if states[row, job] == counts[job] else 1
        loads, chances = np.empty((n + 1, support)), np.empty((n + 1, support))
        loads[0, 0], chances[0, 0] = 0.0, 1.0
        order, depth, trial[0] = np.argsort(-known, kind="mergesort"), 0, -1
        floor = max(known.max(), known.cumsum()[-1] / machines) * (1 + 1e-15)
        layers[:] = 0
        while depth >= 0 and values[row] > floor:
            job = order[depth]
            if trial[depth] >= 0:
                layers[trial[depth]] = replaced[depth]
            # With a machine for every job, sharing one never helps.
            trial[depth] = depth if machines == n and trial[depth] < 0 else trial[depth] + 1
            machine = trial[depth]
            if machine >= min(machines, used[depth] + 1):
                depth -= 1
                continue
            replaced[depth] = source = layers[machine]
            means[depth + 1] = means[source] + known[job]
            if means[depth + 1] >= values[row]:
                continue
            if states[row, job] == counts[job]:
                own, own_probs = lengths[job, : counts[job]], probs[job]
            else:
                own, own_probs = known[job : job + 1], certain
            _convolve(loads, chances, sizes, source, depth + 1, own, own_probs, heads)
            layers[machine], used[depth + 1] = depth + 1, max(used[depth], machine + 1)
            so_far = _expected_largest(loads, chances, sizes, layers, used[depth + 1])
            if so_far >= values[row]:
                continue
            if depth == n - 1:
                values[row] = so_far
                for place in range(n):
                    chosen[row, order[place]] = trial[place]
            else:
                depth += 1
                trial[depth] = -1
    return values, chosen


@kernel
def balanced(means: Floats, variances: Floats, caution: float, machines: int) -> Ints:
    """Largest first, each to the machine whose mean plus `caution` deviations stays least."""
    chosen = np.empty(means.shape, np.int64)
    for row in range(len(means)):
        mean, variance = np.zeros(machines), np.zeros(machines)
        for job in np.argsort(-means[row] - caution * np.sqrt(variances[row])):
            pick, least = 0, np.inf
            for machine in range(machines):
                load = mean[machine] + caution * np.sqrt(variance[machine] + variances[row, job])
                if load < least:
                    pick, least = machine, load
            chosen[row, job] = pick
            mean[pick] += means[row, job]
            variance[pick] += variances[row, job]
    return chosen


@kernel
def largest_loads(lengths: Floats, machine_of: Ints, machines: int) -> Floats:
    largest, loads = np.empty(len(lengths)), np.empty(machines)
    for row in range(len(lengths)):
        loads[:] = 0.0
        for job in range(lengths.shape[1]):
            loads[machine_of[row, job]] += lengths[row, job]
        largest[row] = loads.max()
    return largest
