"""Deterministic trees on nodes of a distance table, for many sets of nodes at once."""

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask
from probegap.runtime.kernels import kernel, light, twin_of

Edge = tuple[int, int]


def spanning_edges(distances: Floats, nodes: Ints) -> list[Edge]:
    """The minimum spanning tree, as pairs of positions in `nodes`."""
    count = len(nodes)
    parents = np.zeros(count, np.int64)
    _prim(distances, nodes, count, parents, np.empty(count), np.empty(count, np.int64))
    return [(int(parents[child]), child) for child in range(1, count)]


def goemans_williamson(distances: Floats, terminals: int) -> list[Edge]:
    """A Steiner tree on the first `terminals` nodes, within twice the cut LP.

    Moats grow around every component that holds some terminals but not all. An edge joins when the
    moats at its ends meet, and junctions that end up as leaves are pruned.
    """
    count = len(distances)
    component, moats, edges = np.arange(count), np.zeros(count), []
    while len(set(component[:terminals])) > 1:
        growing = np.isin(component, component[:terminals]).astype(float)
        speed = np.where(component[:, None] != component, growing[:, None] + growing, 0.0)
        slack = distances - moats[:, None] - moats
        waits = np.divide(slack, speed, out=np.full(slack.shape, np.inf), where=speed > 0)
        a, b = divmod(int(waits.argmin()), count)
        moats += growing * waits[a, b]
        component[component == component[b]] = component[a]
        edges.append((a, b))
    while True:
        degrees = np.bincount(np.array(edges, np.int64).ravel(), minlength=count)
        kept = [edge for edge in edges if all(end < terminals or degrees[end] > 1 for end in edge)]
        if len(kept) == len(edges):
            return edges
        edges = kept


@light()
def _prim(
    distances: Floats, nodes: Ints, count: int, parents: Ints, reach: Floats, outside: Ints
) -> float:
    for place in range(count - 1):
        outside[place], reach[place] = place + 1, np.inf
    total, newest = 0.0, 0
    for waiting in range(count - 1, 0, -1):
        nearest = 0
        for place in range(waiting):
            length = distances[nodes[newest], nodes[outside[place]]]
            if length < reach[place]:
                reach[place], parents[outside[place]] = length, newest
            if reach[place] < reach[nearest]:
                nearest = place
        total += reach[nearest]
        newest = outside[nearest]
        outside[nearest], reach[nearest] = outside[waiting - 1], reach[waiting - 1]
    return total


@kernel
def spanning_lengths(distances: Floats, nodes: Ints) -> Floats:
    count = nodes.shape[1]
    parents, reach, outside = np.empty(count, np.int64), np.empty(count), np.empty(count, np.int64)
    lengths = np.empty(len(nodes))
    for row in range(len(nodes)):
        lengths[row] = _prim(distances, nodes[row], count, parents, reach, outside)
    return lengths


@twin_of(spanning_lengths)
def _spanning_lengths_in_arrays(distances: Floats, nodes: Ints) -> Floats:
    rows, outside, newest = np.arange(len(nodes)), nodes[:, 1:].copy(), nodes[:, :1]
    lengths, reach = np.zeros(len(nodes)), np.full(outside.shape, np.inf)
    while outside.shape[1]:
        reach = np.minimum(reach, distances[newest, outside])
        nearest = rows, reach.argmin(axis=1)
        lengths += reach[nearest]
        newest = outside[nearest][:, None]
        outside[nearest], reach[nearest] = outside[:, -1], reach[:, -1]
        outside, reach = outside[:, :-1], reach[:, :-1]
    return lengths


@kernel
def with_helpful_sites(distances: Floats, nodes: Ints, sites: Ints) -> tuple[Floats, Mask]:
    """Go through the sites twice, adding or dropping each if that shortens the spanning tree."""
    n, size = nodes.shape[1], nodes.shape[1] + len(sites)
    parents, reach, outside = np.empty(size, np.int64), np.empty(size), np.empty(size, np.int64)
    lengths, used = np.empty(len(nodes)), np.zeros((len(nodes), len(sites)), np.bool_)
    members = np.empty(size, np.int64)
    for row in range(len(nodes)):
        for item in range(n):
            members[item] = nodes[row, item]
        lengths[row] = _prim(distances, members, n, parents, reach, outside)
        for step in range(2 * len(sites)):
            toggled, count = step % len(sites), n
            for site in range(len(sites)):
                if used[row, site] != (site == toggled):
                    members[count] = sites[site]
                    count += 1
            length = _prim(distances, members, count, parents, reach, outside)
            if length < lengths[row] * (1 - 1e-12):
                lengths[row], used[row, toggled] = length, not used[row, toggled]
    return lengths, used


@kernel
def dreyfus_wagner(distances: Floats, nodes: Ints, sites: Ints) -> Floats:
    """The least Steiner tree. `best[S, v]` joins the terminals in S to node v; the last is root."""
    n, size = nodes.shape[1], nodes.shape[1] + len(sites)
    lengths = np.zeros(len(nodes))
    paths, best, joined = np.empty((size, size)), np.empty((1 << (n - 1), size)), np.empty(size)
    for row in range(len(nodes) if n > 1 else 0):
        for a in range(size):
            source = nodes[row, a] if a < n else sites[a - n]
            for b in range(size):
                paths[a, b] = distances[source, nodes[row, b] if b < n else sites[b - n]]
        for via in range(size):  # The table need not obey the triangle inequality.
            for a in range(size):
                first_leg = paths[a, via]
                for b in range(size):
                    joined[b] = min(paths[a, b], first_leg + paths[via, b])
                for b in range(size):
                    paths[a, b] = joined[b]
        single = 0
        for subset in range(1, len(best)):
            if subset == 1 << single:
                for v in range(size):
                    best[subset, v] = paths[single, v]
                single += 1
                continue
            joined[:] = np.inf
            rest = subset & (subset - 1)
            part = rest
            while part:
                for v in range(size):
                    joined[v] = min(joined[v], best[part, v] + best[subset ^ part, v])
                part = (part - 1) & rest
            best[subset] = np.inf
            for junction in range(size):
                for v in range(size):
                    best[subset, v] = min(best[subset, v], joined[junction] + paths[junction, v])
        lengths[row] = best[len(best) - 1, n - 1]
    return lengths
