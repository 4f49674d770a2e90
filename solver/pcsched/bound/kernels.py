"""The two compiled loops of the bounds. Neither allocates: the caller brings the room."""

from dataclasses import dataclass

import numpy as np

from pcsched.compiler import Bundle, FloatMatrix, IntMatrix, Kernel
from pcsched.model.types import Bools, Floats, Ints

START, ANY = 0, 1
"""The two classes of every network: the empty line, and the line in any state."""


@dataclass(frozen=True, eq=False)
class Network(Bundle):
    """One line in whole ticks. Its genes count from 0.

    Gene j may be finished at the ticks from `first[j]` up to `until[j]`, and begun from `ready[j]`.
    It may follow a gene of any class among `source[edge[j] : edge[j + 1]]`, which takes `ticks`
    and loses `cost`, the quickest first. It is itself of the `classes[j]` that are not negative.
    """

    gain: FloatMatrix  # [tick, gene]
    first: Ints
    until: Ints
    ready: Ints
    repeats: Bools
    classes: IntMatrix
    edge: Ints
    source: Ints
    ticks: Ints
    cost: Floats


@dataclass(frozen=True, eq=False)
class Labels(Bundle):
    """[tick, 2 * class + rank]: the two best paths by then that end in different genes of a class.
    `path` is the tick at which it ends times the number of genes, plus its last gene, and
    `before[path]` the path that this one extends."""

    value: FloatMatrix
    gene: IntMatrix
    path: IntMatrix
    before: Ints


@Kernel
def best_path(net: Network, price: Floats, labels: Labels, counts: Floats) -> float:
    """The most that a line can gain where each gene costs its price. Adds its genes to `counts`."""
    value, gene, path, before = labels.value, labels.gene, labels.path, labels.before
    size = len(price)
    for k in range(value.shape[1]):
        value[0, k], gene[0, k], path[0, k] = -np.inf, -1, -1
    value[0, 2 * START] = value[0, 2 * ANY] = 0.0
    for t in range(1, len(value)):
        for k in range(value.shape[1]):
            value[t, k], gene[t, k], path[t, k] = value[t - 1, k], gene[t - 1, k], path[t - 1, k]
        for j in range(size):
            if t < net.first[j] or t >= net.until[j]:
                continue
            gain, needed = net.gain[t, j] - price[j], np.inf
            for c in range(3):
                k = 2 * net.classes[j, c]
                if k >= 0:
                    needed = min(needed, value[t, k + (gene[t, k] != j)])
            best, found = needed - gain, -2
            for e in range(net.edge[j], net.edge[j + 1]):
                u = t - net.ticks[e]
                if u < net.ready[j] or value[u, 2 * ANY] - net.cost[e] <= best:
                    break
                k = 2 * net.source[e]
                k += gene[u, k] == j and not net.repeats[j]
                if value[u, k] - net.cost[e] > best:
                    best, found = value[u, k] - net.cost[e], path[u, k]
            if found == -2:
                continue
            best += gain
            before[t * size + j] = found
            for c in range(3):
                k = 2 * net.classes[j, c]
                if k < 0:
                    continue
                if gene[t, k] != j and best > value[t, k]:
                    value[t, k + 1], gene[t, k + 1] = value[t, k], gene[t, k]
                    path[t, k + 1] = path[t, k]
                else:
                    k += gene[t, k] != j
                if best > value[t, k]:
                    value[t, k], gene[t, k], path[t, k] = best, j, t * size + j
    end = len(value) - 1
    last = path[end, 2 * ANY]
    while last >= 0:
        counts[last % size] += 1
        last = before[last]
    return float(value[end, 2 * ANY])


@Kernel
def least_cut(
    room: FloatMatrix, source: int, sink: int, enough: float, via: Ints, queue: Ints
) -> float:
    """Push up to `enough` through the arcs' `room`, and give what got through. If that is less,
    the nodes with `via` of 0 or more are the source's side of a least cut."""
    flow = 0.0
    while flow < enough:
        for node in range(len(via)):
            via[node] = -1
        via[source], queue[0], head, tail = source, source, 0, 1
        while head < tail and via[sink] < 0:
            for node in range(len(via)):
                if via[node] < 0 and room[queue[head], node] > 1e-9:
                    via[node], queue[tail] = queue[head], node
                    tail += 1
            head += 1
        if via[sink] < 0:
            break
        more, node = enough, sink
        while node != source:
            more, node = min(more, room[via[node], node]), via[node]
        node = sink
        while node != source:
            room[via[node], node] -= more
            room[node, via[node]] += more
            node = via[node]
        flow += more
    return flow
