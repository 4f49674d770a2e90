"""The plan as a graph of operations, with the longest paths to and from each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcsched.compiler import called, inlined
from pcsched.model.types import Ints
from pcsched.search.local.chance import below
from pcsched.search.local.tables import Records, Tables, record
from pcsched.search.local.timing import switch

# The operations come first, then a node for the start and one for the end of each line. `tail` is
# the longest path from its finish on; `linked_ready` and `linked_tail` leave its line out of that.
NODE = record(
    "labour hours finish tail linked_ready linked_tail",
    "gene product group before after waiting frozen mark",
)
# The best move so far puts `node` after `target` as `gene`. The neighbours in the job of the
# operation on trial bear `mark`: those after it finish `soonest` and have the `longest` tail, and
# those before it start `latest` and have the `shortest` way to the end. The rest is the search's.
CHOICE = record(
    "value soonest longest latest shortest end best",
    "node target gene ties is_tabu mark iteration tenure count",
)
TABU_PLACES = 2**16


class Board(NamedTuple):
    nodes: Records
    choice: Records
    order: Ints  # topological
    until: Ints  # hashed by pair of nodes, or by gene: the iteration up to which that is tabu
    best: Ints
    random: NDArray[np.uint64]


def new_board(tables: Tables, genes: Ints, tenure: int, seed: int) -> Board:
    size, lines = len(tables.operations), tables.lines
    nodes, own = np.zeros(size + 2 * len(lines), NODE), tables.genes[genes]
    for name, values in (("gene", genes), *((n, own[n]) for n in ("labour", "product", "group"))):
        nodes[name][own["operation"]] = values
    nodes["frozen"][own["operation"][: tables.rules["frozen"][0]]] = 1
    starts, ends = nodes[size::2], nodes[size + 1 :: 2]
    starts["finish"], starts["product"], starts["group"] = (
        lines[name] for name in ("free", "product", "group")
    )
    ends["product"], ends["group"] = -2, len(tables.changeover) - 1
    for line in range(len(lines)):
        chain = np.r_[size + 2 * line, own["operation"][own["line"] == line], size + 2 * line + 1]
        nodes["after"][chain[:-1]], nodes["before"][chain[1:]] = chain[1:], chain[:-1]
    choice = np.zeros(1, CHOICE)
    choice["best"], choice["tenure"], choice["count"] = np.inf, tenure, len(genes)
    order, until = own["operation"].astype(np.int64), np.zeros(TABU_PLACES, np.int64)
    return Board(nodes, choice, order, until, genes.copy(), np.array([seed], np.uint64))


@called
def find_heads_and_tails(tables: Tables, board: Board) -> bool:
    """Find the heads and tails. False if the plan has a cycle, as jobs of no length can give."""
    nodes, order, starts, choice = board.nodes, board.order, tables.link_start, board.choice[0]
    size, queued = len(tables.operations), 0
    for index in range(choice.count):
        number = order[index]
        node = nodes[number]
        node.waiting = starts[2 * number + 1] - starts[2 * number] + (node.before < size)
        node.linked_ready = tables.genes[node.gene].ready
        if not node.waiting:
            order[queued] = number
            queued += 1
    choice.end = 0.0
    for index in range(choice.count):
        if index == queued:
            return False
        number = order[index]
        node = nodes[number]
        node.hours = switch(tables.changeover, nodes[node.before], node) + node.labour
        node.finish = max(node.linked_ready, nodes[node.before].finish) + node.hours
        choice.end = max(choice.end, node.finish)
        for link in range(starts[2 * number + 1], starts[2 * number + 2]):
            later = nodes[tables.links[link]]
            later.linked_ready = max(later.linked_ready, node.finish)
            queued = _release(board, tables.links[link], queued)
        queued = _release(board, node.after, queued)
    for index in range(choice.count - 1, -1, -1):
        number = order[index]
        node = nodes[number]
        node.linked_tail = 0.0
        for link in range(starts[2 * number + 1], starts[2 * number + 2]):
            later = nodes[tables.links[link]]
            node.linked_tail = max(node.linked_tail, later.hours + later.tail)
        node.tail = max(node.linked_tail, nodes[node.after].hours + nodes[node.after].tail)
    return True


@inlined
def _release(board: Board, number: int, queued: int) -> int:
    """An end of a line, or a job that is not made, never comes to wait for nothing."""
    node = board.nodes[number]
    if node.waiting != 1:
        node.waiting -= node.waiting > 0
        return queued
    node.waiting, board.order[queued] = 0, number
    return queued + 1


@inlined
def critical_before(tables: Tables, board: Board, number: int) -> int:
    """An operation whose finish this one waits for, or -1."""
    nodes, node = board.nodes, board.nodes[number]
    begin, found = node.finish - node.hours - 1e-9, -1
    if node.before < len(tables.operations) and nodes[node.before].finish >= begin:
        found = node.before
    for link in range(tables.link_start[2 * number], tables.link_start[2 * number + 1]):
        if nodes[tables.links[link]].finish >= begin and (found < 0 or below(board, 2)):
            found = tables.links[link]
    return found
