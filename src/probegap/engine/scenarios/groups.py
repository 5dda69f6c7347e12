"""Items that are not independent: a list of scenarios, and the groups that probes split it into."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from probegap.engine.outcomes import STOP, Chooser, Outcomes
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import Skipped
from probegap.runtime import clock
from probegap.runtime.kernels import kernel, twin_of


@dataclass(frozen=True)
class Groups:
    """Many states of knowledge. Each is the rows of a table that agree with what was probed."""

    table: Floats  # By row and item.
    chances: Floats  # By row.
    members: Ints  # The rows of the first group, then those of the second, and so on.
    starts: Ints  # Where each group begins among the members, and where the last one ends.
    probed: Mask  # By group and item.

    @classmethod
    def whole(cls, table: Floats, chances: Floats, probed: Mask) -> "Groups":
        rows = len(table)
        return cls(table, chances, np.arange(rows), np.array([0, rows]), probed[None, :])

    def __len__(self) -> int:
        return len(self.probed)

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    @property
    def firsts(self) -> Ints:
        return self.members[self.starts[:-1]]

    def summed(self, by_row: Floats) -> Floats:
        return np.add.reduceat(by_row[self.members], self.starts[:-1]) if len(self) else by_row[:0]

    @cached_property
    def masses(self) -> Floats:
        return self.summed(self.chances)

    def means(self) -> Floats:
        """By group and item. An item on which a group's rows agree gets exactly that value."""
        return _means(self.table, self.chances, self.members, self.starts)

    def rows_of(self, group: int) -> Ints:
        return self.members[self.starts[group] : self.starts[group + 1]]

    def only(self, groups: Ints) -> "Groups":
        sizes = self.sizes[groups]
        starts = np.append(0, np.cumsum(sizes))
        places = np.repeat(self.starts[groups] - starts[:-1], sizes) + np.arange(starts[-1])
        return replace(
            self, members=self.members[places], starts=starts, probed=self.probed[groups]
        )

    def in_batches(self, most: int) -> Iterator["Groups"]:
        for first in range(0, len(self), most):
            clock.current().check()
            starts, probed = (
                self.starts[first : first + most + 1],
                self.probed[first : first + most],
            )
            members = self.members[starts[0] : starts[-1]]
            yield replace(self, members=members, starts=starts - starts[0], probed=probed)

    def split(self, digits: States, groups: Ints, items: Ints) -> tuple["Groups", Ints]:
        """Probe each item in the group beside it. Also gives each part's place in those lists."""
        members, starts, origins = _split(digits, self.members, self.starts, groups, items)
        probed = self.probed[groups[origins]]
        probed[np.arange(len(origins)), items[origins]] = True
        return replace(self, members=members, starts=starts, probed=probed), origins


class Listing:
    """The distinct scenarios of an instance. `outcomes` holds each item's own distribution."""

    def __init__(self, outcomes: Outcomes, digits: States, table: Floats, chances: Floats) -> None:
        self.digits, firsts, same = np.unique(
            digits.astype(np.int32), axis=0, return_index=True, return_inverse=True
        )
        self.outcomes, self.table = outcomes, np.ascontiguousarray(table[firsts])
        self.chances = np.bincount(same.ravel(), chances).astype(float)
        self.root = Groups.whole(self.table, self.chances, np.zeros(outcomes.n, bool))

    def __len__(self) -> int:
        return len(self.chances)

    def states_of(self, groups: Groups) -> States:
        return np.where(groups.probed, self.digits[groups.firsts], self.outcomes.unprobed())

    def probing(self, groups: Groups, item: int) -> Groups:
        return groups.split(self.digits, np.arange(len(groups)), np.full(len(groups), item))[0]

    def partition(self, probed: Mask) -> Groups:
        groups = self.root
        for item in np.flatnonzero(probed).tolist():
            if len(groups) < len(self):
                groups = self.probing(groups, item)
        return replace(groups, probed=np.tile(probed, (len(groups), 1)))

    @cached_property
    def _index(self) -> tuple[Ints, States]:
        """By item: the rows in the order of its digits, and those digits."""
        order = np.argsort(self.digits.T, axis=1, kind="stable")
        return np.ascontiguousarray(order), np.take_along_axis(self.digits.T, order, axis=1).copy()

    def groups_of(self, states: States) -> Groups:
        probed = states != self.outcomes.counts
        states = np.ascontiguousarray(states, dtype=np.int32)
        members, starts = _agreeing(self.digits, *self._index, states, probed)
        if not np.diff(starts).all():
            raise Skipped("no scenario holds these values together")
        return Groups(self.table, self.chances, members, starts, probed)

    def leaves(self, choose: Chooser) -> Iterator[Groups]:
        """The groups in which a policy stops, a level of its tree at a time."""
        groups = self.root
        while len(groups):
            clock.current().check()
            items = choose(self.states_of(groups)).astype(np.int64)
            going = np.flatnonzero(items != STOP)
            if len(going) < len(groups):
                yield groups.only(np.flatnonzero(items == STOP))
            groups = groups.split(self.digits, going, items[going])[0]

    def spend(self, leaves: Groups) -> float:
        return float((leaves.masses * (leaves.probed * self.outcomes.costs).sum(axis=1)).sum())


@kernel
def _means(table: Floats, chances: Floats, members: Ints, starts: Ints) -> Floats:
    n = table.shape[1]
    means, varies = np.zeros((len(starts) - 1, n)), np.empty(n, np.bool_)
    for group in range(len(means)):
        first, mass, total = table[members[starts[group]]], 0.0, means[group]
        varies[:] = False
        for at in range(starts[group], starts[group + 1]):
            row, chance = table[members[at]], chances[members[at]]
            mass += chance
            for item in range(n):
                total[item] += chance * row[item]
                varies[item] |= row[item] != first[item]
        for item in range(n):
            total[item] = total[item] / mass if varies[item] else first[item]
    return means


@twin_of(_means)
def _means_in_arrays(table: Floats, chances: Floats, members: Ints, starts: Ints) -> Floats:
    rows, weights, count, n = table[members], chances[members], len(starts) - 1, table.shape[1]
    groups, firsts = np.repeat(np.arange(count), np.diff(starts)), rows[starts[:-1]]
    cells = (n * groups[:, None] + np.arange(n)).ravel()
    totals, varies = (
        np.bincount(cells, own.ravel(), count * n).reshape(count, n)
        for own in (weights[:, None] * rows, rows != firsts[groups])
    )
    return np.where(varies, totals / np.bincount(groups, weights, count)[:, None], firsts)


@kernel
def _split(
    digits: States, members: Ints, starts: Ints, groups: Ints, items: Ints
) -> tuple[Ints, Ints, Ints]:
    room = (starts[groups + 1] - starts[groups]).sum()
    keys, bounds, origins = (
        np.empty(room, np.int64),
        np.empty(room + 1, np.int64),
        np.empty(room, np.int64),
    )
    used = parts = 0
    for move in range(len(groups)):
        begin = used
        for at in range(starts[groups[move]], starts[groups[move] + 1]):
            keys[used] = (np.int64(digits[members[at], items[move]]) << 32) + members[at]
            used += 1
        if used - begin > 16:
            keys[begin:used].sort()
        for at in range(begin + 1, used):  # An insertion sort, which allocates nothing.
            key, place = keys[at], at
            while place > begin and keys[place - 1] > key:
                keys[place] = keys[place - 1]
                place -= 1
            keys[place] = key
        for at in range(begin, used):
            if at == begin or keys[at] >> 32 != keys[at - 1] >> 32:
                bounds[parts], origins[parts] = at, move
                parts += 1
    bounds[parts] = used
    return keys & 0xFFFFFFFF, bounds[: parts + 1].copy(), origins[:parts].copy()


@twin_of(_split)
def _split_in_arrays(
    digits: States, members: Ints, starts: Ints, groups: Ints, items: Ints
) -> tuple[Ints, Ints, Ints]:
    sizes = starts[groups + 1] - starts[groups]
    moves = np.repeat(np.arange(len(groups)), sizes)
    rows = members[np.arange(len(moves)) + (starts[groups + 1] - sizes.cumsum())[moves]]
    order = np.lexsort((rows, shown := digits[rows, items[moves]], moves))
    begins = np.flatnonzero(np.diff(shown[order], prepend=-1) | np.diff(moves, prepend=-1))
    return rows[order], np.append(begins, len(rows)), moves[begins]


@kernel
def _agreeing(
    digits: States, order: Ints, ordered: States, states: States, probed: Mask
) -> tuple[Ints, Ints]:
    """Only the rows that agree on a state's rarest outcome are tried."""
    members, starts = np.empty(len(digits), np.int64), np.zeros(len(states) + 1, np.int64)
    used = 0
    for at in range(len(states)):
        items, rows = np.flatnonzero(probed[at]), order[0]
        for item in items:
            low = np.searchsorted(ordered[item], states[at, item])
            high = np.searchsorted(ordered[item], states[at, item] + 1)
            if high - low < len(rows):
                rows = order[item, low:high]
        if used + len(rows) > len(members):
            members = np.concatenate((members, members))
        for row in rows:
            agrees = True
            for item in items:
                if digits[row, item] != states[at, item]:
                    agrees = False
                    break
            members[used] = row
            used += agrees
        starts[at + 1] = used
    return members[:used].copy(), starts
