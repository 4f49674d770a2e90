"""The plan as a graph of operations, with the longest paths to and from each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcsched.compiler import Bundle, Record, Records, called, inlined
from pcsched.decoder.records import Mounting
from pcsched.decoder.rule import switch
from pcsched.model.types import Ints
from pcsched.search.local.chance import below
from pcsched.search.local.tables import Tables

TABU_PLACES = 2**16


class Node(Mounting):
    """An operation, or the start or end of a line. Times are in hours worked."""

    gene: int
    labour: float
    hours: float  # with its changeover
    finish: float
    tail: float  # the longest path from its finish on
    linked_ready: float  # its head and tail, if its line is left out of account
    linked_tail: float
    before: int  # its neighbours on its line
    after: int
    waiting: int
    frozen: bool
    mark: int


class Choice(Record):
    # The best move so far puts `node` after `target`, as `gene`.
    node: int
    target: int
    gene: int
    value: float
    ties: int
    is_tabu: int  # 2 while there is no move
    # The neighbours in the job of the operation on trial bear `mark`.
    mark: int
    soonest: float  # the earliest finish of those after it
    longest: float  # and their longest tail
    latest: float  # the latest start of those before it
    shortest: float  # and their shortest way to the end
    # The search
    end: float
    best: float
    iteration: int
    tenure: int


@dataclass(frozen=True, eq=False)
class Board(Bundle):
    nodes: Records[Node]  # the operations, and then each line's start and end
    choice: Records[Choice]
    order: Ints  # topological
    until: Ints  # hashed by pair of nodes, or by gene: the iteration up to which that is tabu
    best: Ints
    random: NDArray[np.uint64]


def new_board(tables: Tables, genes: Ints, tenure: int, seed: int) -> Board:
    size, lines, own = len(tables.operations), tables.lines, tables.genes[genes]
    nodes, made = Node.array(size + 2 * len(lines)), own["operation"].copy()
    nodes["gene"][made] = genes
    for name in ("product", "source", "row", "column", "setup", "labour"):
        nodes[name][made] = own[name]
    nodes["frozen"][made[: tables.rules[0].frozen]] = True
    starts, ends = nodes[size::2], nodes[size + 1 :: 2]
    for name in ("product", "source", "row"):
        starts[name] = lines[name]
    starts["finish"] = lines["ready"]
    ends["product"], ends["column"] = -2, tables.changeovers.shape[1] - 1
    for line in range(len(lines)):
        chain = np.r_[size + 2 * line, made[own["line"] == line], size + 2 * line + 1]
        nodes["after"][chain[:-1]], nodes["before"][chain[1:]] = chain[1:], chain[:-1]
    return Board(
        nodes=nodes,
        choice=Choice.array(1, best=np.inf, tenure=tenure),
        order=made,
        until=np.zeros(TABU_PLACES, np.int64),
        best=genes.copy(),
        random=np.array([seed], np.uint64),
    )


@called
def find_heads_and_tails(tables: Tables, board: Board) -> bool:
    """Find the heads and tails. False if the plan has a cycle, as jobs of no length can give."""
    nodes, order, starts, choice = board.nodes, board.order, tables.arc_start, board.choice[0]
    size, queued = len(tables.operations), 0
    for index in range(len(board.order)):
        number = order[index]
        node = nodes[number]
        node.waiting = starts[2 * number + 1] - starts[2 * number] + (node.before < size)
        node.linked_ready = tables.genes[node.gene].ready
        if not node.waiting:
            order[queued] = number
            queued += 1
    choice.end = 0.0
    for index in range(len(board.order)):
        if index == queued:
            return False
        number = order[index]
        node = nodes[number]
        node.hours = switch(tables, nodes[node.before], node) + node.labour
        node.finish = max(node.linked_ready, nodes[node.before].finish) + node.hours
        choice.end = max(choice.end, node.finish)
        for arc in range(starts[2 * number + 1], starts[2 * number + 2]):
            later = nodes[tables.arcs[arc]]
            later.linked_ready = max(later.linked_ready, node.finish)
            queued = _release(board, tables.arcs[arc], queued)
        queued = _release(board, node.after, queued)
    for index in range(len(board.order) - 1, -1, -1):
        number = order[index]
        node = nodes[number]
        node.linked_tail = 0.0
        for arc in range(starts[2 * number + 1], starts[2 * number + 2]):
            later = nodes[tables.arcs[arc]]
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
    for arc in range(tables.arc_start[2 * number], tables.arc_start[2 * number + 1]):
        if nodes[tables.arcs[arc]].finish >= begin and (found < 0 or below(board, 2)):
            found = tables.arcs[arc]
    return found
