"""Assigning jobs whose lengths come as weighted rows, by the mean of the largest load."""

import numpy as np

from probegap.engine.scenarios.groups import Groups
from probegap.model.arrays import Floats, Ints
from probegap.problems.scheduling import assignments
from probegap.runtime import cost
from probegap.runtime.kernels import for_each, inlined, kernel

SWEEPS = 6


def seconds(n: int, machines: int, exactly: bool) -> float:
    """For each row of a group. The bound saves most assignments, but we cannot count on that."""
    improving = cost.seconds(machine_comparison=n * (n + machines) * machines)
    return improving + (cost.seconds(assignment=assignments.count(n, machines)) if exactly else 0)


def best(groups: Groups, machines: int, exactly: bool) -> tuple[Floats, Ints]:
    """Each group's mean largest load, and the machine of each job."""
    values, machine_of = np.empty(len(groups)), np.empty(groups.probed.shape, np.int64)

    def solve(group: int) -> None:
        rows = groups.rows_of(group)
        shares = groups.chances[rows] / groups.masses[group]
        values[group], machine_of[group] = _assign(groups.table[rows], shares, machines, exactly)

    for_each(solve, range(len(groups)))
    return values, machine_of


@kernel
def _assign(table: Floats, shares: Floats, machines: int, exactly: bool) -> tuple[float, Ints]:
    order = np.argsort(-(table.T * shares).sum(axis=1), kind="mergesort")
    lengths = np.ascontiguousarray(table.T[order])
    on = _by_exchanges(lengths, shares, machines)
    if exactly:
        _search(lengths, shares, machines, on)
    machine_of = np.empty_like(on)
    machine_of[order] = on
    return _mean_largest(_loads(lengths, on, machines), shares), machine_of


@inlined
def _add(lengths: Floats, job: int, loads: Floats, machine: int) -> None:
    for row in range(lengths.shape[1]):
        loads[machine, row] += lengths[job, row]


@kernel
def _loads(lengths: Floats, on: Ints, machines: int) -> Floats:
    loads = np.zeros((machines, lengths.shape[1]))
    for job in range(len(on)):
        _add(lengths, job, loads, on[job])
    return loads


@kernel
def _mean_largest(loads: Floats, shares: Floats) -> float:
    total = 0.0
    for row in range(len(shares)):
        total += shares[row] * loads[:, row].max()
    return total


@kernel
def _by_exchanges(lengths: Floats, shares: Floats, machines: int) -> Ints:
    """Longest first, by the mean squared load; then moves and swaps while the objective falls."""
    n, rows = lengths.shape
    on, loads = np.zeros(n, np.int64), np.zeros((machines, rows))
    for job in range(n):
        least = np.inf
        for machine in range(machines):
            overlap = 0.0
            for row in range(rows):
                overlap += loads[machine, row] * (lengths[job, row] * shares[row])
            if overlap < least:
                on[job], least = machine, overlap
        _add(lengths, job, loads, on[job])
    value = _mean_largest(loads, shares)
    # For a job's home and each other machine: the largest of the remaining loads, once it is known.
    rest, known = np.empty((machines, rows)), np.zeros(machines, np.bool_)
    for _ in range(SWEEPS):
        before = value
        for job in range(n):
            known[:] = False
            # Partners from n on are the machines themselves, to which the job just moves.
            for other in range(job + 1, n + machines):
                home, away = on[job], on[other] if other < n else other - n
                if home == away:
                    continue
                if not known[away]:
                    rest[away], known[away] = -np.inf, True
                    for machine in range(machines):
                        for row in range(rows * (machine != home and machine != away)):
                            rest[away, row] = max(rest[away, row], loads[machine, row])
                total = 0.0
                for row in range(rows):
                    shift = lengths[job, row] - (lengths[other, row] if other < n else 0.0)
                    largest = max(loads[home, row] - shift, loads[away, row] + shift)
                    total += shares[row] * max(largest, rest[away, row])
                if total < value * (1 - 1e-12):
                    on[job], value = away, total
                    if other < n:
                        on[other] = home
                    loads, known[:] = _loads(lengths, on, machines), False
        if value == before:
            break
    return on


@kernel
def _search(lengths: Floats, shares: Floats, machines: int, best_on: Ints) -> None:
    """Branch and bound, from a good assignment. No row ends below its longest job or mean load."""
    n, rows = lengths.shape
    least = _mean_largest(_loads(lengths, best_on, machines), shares)
    largest, loads = np.empty((n + 1, rows)), np.zeros((machines, rows))
    for row in range(rows):
        largest[0, row] = max(lengths[:, row].max(), lengths[:, row].sum() / machines)
    on, used, before = np.full(n, -1), np.zeros(n + 1, np.int64), np.empty((n, rows))
    job = 0
    while job >= 0:
        if on[job] >= 0:
            loads[on[job]] = before[job]
        on[job] += 1
        if on[job] >= min(used[job] + 1, machines):
            on[job] = -1
            job -= 1
            continue
        bound, load = 0.0, loads[on[job]]
        for row in range(rows):
            before[job, row] = load[row]
            load[row] += lengths[job, row]
            largest[job + 1, row] = max(largest[job, row], load[row])
            bound += shares[row] * largest[job + 1, row]
        if bound < least * (1 - 1e-15):
            if job == n - 1:
                least, best_on[:] = bound, on
            else:
                used[job + 1] = max(used[job], on[job] + 1)
                job += 1
