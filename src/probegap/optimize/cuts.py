"""Minimum cuts in a small dense graph."""

import numpy as np

from probegap.model.arrays import Floats, Mask
from probegap.runtime.kernels import light


@light(200)
def minimum_cuts(capacity: Floats) -> Mask:
    """Gusfield's n − 1 maximum flows, whose cuts include a minimum one for every pair."""
    n = len(capacity)
    cuts, partner = np.zeros((n - 1, n), np.bool_), np.zeros(n, np.int64)
    queue, came_from = np.empty(n, np.int64), np.empty(n, np.int64)
    for source in range(1, n):
        residual, sink = capacity.copy(), partner[source]
        while True:
            came_from[:] = -1
            queue[0], came_from[source], head, tail = source, source, 0, 1
            while head < tail and came_from[sink] < 0:
                for other in range(n):
                    if came_from[other] < 0 and residual[queue[head], other] > 1e-13:
                        came_from[other], queue[tail] = queue[head], other
                        tail += 1
                head += 1
            if came_from[sink] < 0:
                break
            flow, node = np.inf, sink
            while node != source:
                flow, node = min(flow, residual[came_from[node], node]), came_from[node]
            node = sink
            while node != source:
                residual[came_from[node], node] -= flow
                residual[node, came_from[node]] += flow
                node = came_from[node]
        for other in range(n):
            cuts[source - 1, other] = came_from[other] >= 0
            if other > source and came_from[other] >= 0 and partner[other] == sink:
                partner[other] = source
    return cuts
