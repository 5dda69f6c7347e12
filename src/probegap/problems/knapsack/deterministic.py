"""The knapsack once every profit and size is fixed, for many states at once."""

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.runtime.kernels import in_order, kernel, light, twin_of

SAFETY = 1e-9  # Far more than the rounding error of a bound.


def profit_step(profits: Floats) -> float:
    """The largest step of which all profits are whole multiples, or 0 if there is none."""
    for places in range(4):
        whole = np.rint(profits * 10**places)
        if 0 < whole.sum() < 1 / SAFETY and (whole / 10**places == profits).all():
            return float(np.gcd.reduce(whole.astype(np.int64))) / 10**places
    return 0.0


@kernel
def _branch_and_bound(
    profits: Floats, sizes: Floats, count: int, room: float, taken: Ints, rooms: Floats,
    totals: Floats, best_taken: Ints, nodes: int, lead: float,
) -> tuple[float, int, bool]:  # fmt: skip
    """Depth-first search by falling density: the profit, how many items, and if it is proven.

    Let ρ be the density at which the fractional packing ends. Leaving out an item then costs that
    bound at least profit − ρ × size. So most items need no branch of their own. A better
    packing than another is known to earn more than `lead` over it.
    """
    best, best_depth, depth, candidate = 0.0, 0, 0, 0
    ceiling, density = -1.0, 0.0
    twins_start = twins_end = 0  # The last run of equal items that was passed over.
    rooms[0], totals[0] = room, 0.0
    for _ in range(nodes):
        left, bound, edge = rooms[depth], totals[depth], candidate
        while edge < count and sizes[edge] <= left:
            left, bound, edge = left - sizes[edge], bound + profits[edge], edge + 1
        if edge < count:
            bound += profits[edge] * left / sizes[edge]
        if ceiling < 0:
            ceiling, density = bound, profits[edge] / sizes[edge] if edge < count else 0.0
        if bound > best * (1 + 1e-14) + lead:
            for item in range(candidate, edge):
                taken[depth] = item
                rooms[depth + 1] = rooms[depth] - sizes[item]
                totals[depth + 1] = totals[depth] + profits[item]
                depth += 1
            if totals[depth] > best:
                best, best_depth = totals[depth], depth
                for place in range(depth):
                    best_taken[place] = taken[place]
            candidate = edge + 1
            while candidate < count and sizes[candidate] > rooms[depth]:
                hope = totals[depth] + profits[candidate] * rooms[depth] / sizes[candidate]
                candidate = candidate + 1 if hope > best + lead else count
            if candidate < count:
                continue
        while depth:
            item = taken[depth - 1]
            if profits[item] - density * sizes[item] <= ceiling * (1 + SAFETY) - best - lead:
                break
            depth -= 1
        if depth == 0 or ceiling <= best + lead:
            return best, best_depth, True
        depth -= 1
        dropped = candidate = taken[depth]
        # Taking a twin of the dropped item would repeat the branch just finished.
        while (
            candidate < count
            and profits[candidate] == profits[dropped]
            and sizes[candidate] == sizes[dropped]
        ):
            candidate = twins_end if twins_start <= candidate < twins_end else candidate + 1
        twins_start, twins_end = dropped, candidate
    return best, best_depth, False


@light(50)
def pack_states(
    states: States, items: Ints, digits: Ints, all_profits: Floats, all_sizes: Floats, room: float,
    nodes: int, lead: float,
) -> tuple[Floats, Floats, Mask]:  # fmt: skip
    """Each state's profit, its shares, and whether they are proven best. Offers come by density."""
    n = states.shape[1]
    values, shares = np.zeros(len(states)), np.zeros(states.shape)
    proven = np.ones(len(states), np.bool_)
    profits, sizes, owners = np.empty(n + 1), np.empty(n + 1), np.empty(n + 1, np.int64)
    taken, best_taken = np.empty(n, np.int64), np.empty(n, np.int64)
    rooms, totals = np.empty(n + 1), np.empty(n + 1)
    for row in range(len(states)):
        count = 0
        for at in range(len(items)):
            profits[count], sizes[count], owners[count] = all_profits[at], all_sizes[at], items[at]
            count += states[row, items[at]] == digits[at]
        values[row], depth, proven[row] = _branch_and_bound(
            profits, sizes, count, room, taken, rooms, totals, best_taken, nodes, lead
        )
        for place in range(depth):
            shares[row, owners[best_taken[place]]] = 1.0
    return values, shares, proven


@kernel
def fill_states(
    states: States, items: Ints, digits: Ints, profits: Floats, sizes: Floats, room: float
) -> tuple[Floats, Floats]:
    """Each state's profit and shares, where part of an item may be packed."""
    values, shares = np.zeros(len(states)), np.zeros(states.shape)
    offered = np.empty(states.shape[1] + 1, np.int64)
    for row in range(len(states)):
        count, left = 0, room
        for at in range(len(items)):
            offered[count] = at
            count += states[row, items[at]] == digits[at]
        for at in offered[:count]:
            share = 1.0 if sizes[at] <= left else left / sizes[at]
            shares[row, items[at]] = share
            values[row] += share * profits[at]
            if share < 1:
                break
            left -= sizes[at]
    return values, shares


@twin_of(fill_states)
def _fill_states_in_arrays(
    states: States, items: Ints, digits: Ints, profits: Floats, sizes: Floats, room: float
) -> tuple[Floats, Floats]:
    offered, shares = states[:, items] == digits, np.zeros(states.shape)
    steps = np.hstack([np.full((len(states), 1), room), offered * sizes])
    left = np.subtract.accumulate(steps, axis=1)[:, :-1]
    taken = np.where(offered & (left >= 0), np.where(sizes <= left, 1.0, left / sizes), 0.0)
    rows, places = np.nonzero(offered)
    shares[rows, items[places]] = taken[rows, places]
    return in_order(taken * profits), shares


@kernel
def _bounded_packing(
    profits: Floats, sizes: Floats, room: float, nodes: int, shares: Floats
) -> float:
    """The best whole packing if the search proves one, and otherwise the best fractional one."""
    offered = np.flatnonzero(profits > 0)
    owners = offered[np.argsort(-profits[offered] / sizes[offered])]
    count, shares[:] = len(owners), 0.0
    taken, best_taken = np.empty(count, np.int64), np.empty(count, np.int64)
    total, depth, proven = _branch_and_bound(
        profits[owners], sizes[owners], count, room, taken, np.empty(count + 1),
        np.empty(count + 1), best_taken, nodes, 0.0,
    )  # fmt: skip
    if proven:
        shares[owners[best_taken[:depth]]] = 1.0
        return total * (1 + 1e-14)
    total = 0.0
    for item in owners:
        shares[item] = 1.0 if sizes[item] <= room else room / sizes[item]
        total, room = total + shares[item] * profits[item], max(0.0, room - sizes[item])
    return total


@kernel
def bounded_packings(
    profits: Floats, sizes: Floats, bonuses: Floats, room: float, nodes: int
) -> tuple[Floats, Floats, Ints]:
    """For each row, at least the best profit, with shares. One item left out may earn its bonus.

    That item is given too, or −1. With `nodes` at 0, the packing is fractional.
    """
    totals, shares = np.empty(len(profits)), np.zeros(profits.shape)
    earners, trial = np.full(len(profits), -1), np.empty(profits.shape[1])
    for row in range(len(profits)):
        totals[row] = plain = _bounded_packing(profits[row], sizes[row], room, nodes, shares[row])
        waiting, packed, effort = bonuses[row].copy(), shares[row].copy(), nodes
        while plain + waiting.max() > totals[row]:
            item = waiting.argmax()
            total, trial[:] = plain, packed
            if packed[item] > 0:
                without = profits[row].copy()
                without[item] = 0.0
                # Many close rivals would each cost a whole search, so the later ones get less.
                total = _bounded_packing(without, sizes[row], room, effort, trial)
                effort //= 2
            if total + waiting[item] > totals[row]:
                totals[row], earners[row], shares[row] = total + waiting[item], item, trial
            waiting[item] = 0.0
    return totals, shares, earners
