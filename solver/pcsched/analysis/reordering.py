"""A plan that was rearranged line by line, as one sequence again."""

import graphlib
import heapq
import itertools

import numpy as np

from pcsched.analysis.relisting import relisted
from pcsched.model.arrays import Arrays, Held
from pcsched.model.types import NO_GENE, Ints
from pcsched.scoring.moves import kept_in_place


class Circle(Exception):
    """Each of these `operations` waits for the one before it, and the first for the last."""

    def __init__(self, operations: list[int]) -> None:
        self.operations = operations


def moved_operations(arrays: Arrays, before: Ints, after: Ints, known: set[int]) -> set[int]:
    """The fewest operations that explain the difference, beside those `known` to have moved.

    Of two neighbours that changed places, it is the one that now goes first.
    """
    operations = arrays.operation[before]
    homes = np.where(np.isin(operations, list(known)), NO_GENE, before)
    kept = kept_in_place(arrays, Held(operations, homes, -np.inf), after)
    return {each for at, each in enumerate(arrays.operation[after].tolist()) if at not in kept}


def merged(arrays: Arrays, before: Ints, queues: Ints, moved: set[int]) -> Ints:
    """The genes of `queues`, which are in order on each line, in a sequence that also keeps each
    job's steps and After. Raises `Circle` if there is none.

    The sequence decides who gets a tool or stock first, so it stays as near to `before` as it can.
    """
    gene_of = dict(zip(arrays.operation[queues].tolist(), queues.tolist(), strict=True))
    rank = {each: float(at) for at, each in enumerate(arrays.operation[before].tolist())}
    links = [(int(arrays.previous[each]), each) for each in gene_of]
    links += zip(arrays.earlier.tolist(), arrays.later.tolist(), strict=True)
    for line in range(arrays.line_count):
        queue = arrays.operation[queues[arrays.line[queues] == line]].tolist()
        links += itertools.pairwise(queue)
        for each, following in reversed([*itertools.pairwise(queue)]):
            if each in moved:
                rank[each] = rank[following]
    sorter = graphlib.TopologicalSorter[int](dict.fromkeys(gene_of, ()))
    for earlier, later in links:
        if earlier in gene_of and later in gene_of:
            sorter.add(later, earlier)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        raise Circle(error.args[1][1:]) from None
    ready: list[tuple[float, int]] = []
    sequence = []
    while sorter.is_active():
        for each in sorter.get_ready():
            heapq.heappush(ready, (rank[each], each))
        _, first = heapq.heappop(ready)
        sequence.append(gene_of[first])
        sorter.done(first)
    return relisted(arrays, [np.array(sequence, np.int64)])[0]
