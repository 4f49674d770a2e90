"""Tabu search on the critical path, for the earliest end of jobs with several steps.

Only moving an operation of a longest path can shorten a plan. Each iteration makes the move of
one such operation, along its line or to another, whose estimate from heads and tails is best. It
works in hours worked, so the lines must keep one calendar.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcsched.compiler import cached, called, inlined, source_digest
from pcsched.model.types import Ints
from pcsched.reference import by_reference
from pcsched.search.local.chance import below
from pcsched.search.local.tables import Record, Records, Tables, record
from pcsched.search.local.timing import switch
from pcsched.search.tuning import TUNING

# The operations come first, then a node for the start and one for the end of each line. `tail` is
# the longest path from its finish on; `linked_ready` and `linked_tail` leave its line out of that.
NODE = record(
    "labour hours finish tail linked_ready linked_tail",
    "gene product group before after waiting frozen near",
)
# The best move so far, which puts `node` after `target` as `gene`; then the search's own state.
CHOICE = record("value end best load", "node target gene ties is_tabu iteration tenure count")
_TABLE = 2**16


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
    choice["load"] = TUNING.load_weight
    order, until = own["operation"].astype(np.int64), np.zeros(_TABLE, np.int64)
    return Board(nodes, choice, order, until, genes.copy(), np.array([seed], np.uint64))


@called
def _time(tables: Tables, board: Board) -> bool:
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
def _critical_before(tables: Tables, board: Board, number: int) -> int:
    """An operation whose finish this one waits for, or -1."""
    nodes, node = board.nodes, board.nodes[number]
    begin, found = node.finish - node.hours - 1e-9, -1
    if node.before < len(tables.operations) and nodes[node.before].finish >= begin:
        found = node.before
    for link in range(tables.link_start[2 * number], tables.link_start[2 * number + 1]):
        if nodes[tables.links[link]].finish >= begin and (found < 0 or below(board, 2)):
            found = tables.links[link]
    return found


@inlined
def _consider(board: Board, value: float, number: int, target: int, gene: int, tabu: bool) -> None:
    choice = board.choice[0]
    tabu = tabu and value >= choice.best - 1e-9
    if tabu > choice.is_tabu or (tabu == choice.is_tabu and not tabu and value > choice.value):
        return
    choice.ties = (
        1 if tabu < choice.is_tabu or (not tabu and value < choice.value) else choice.ties + 1
    )
    if choice.ties == 1 or not below(board, choice.ties):
        choice.value, choice.is_tabu = value, tabu
        choice.node, choice.target, choice.gene = number, target, gene


@inlined
def _pair(one: int, other: int) -> int:
    """The place in the tabu table for `one` coming before `other`."""
    return (one * 40_503 + other * 7 + (other >> 4) * 977) & (_TABLE - 1)


@inlined
def _through(tables: Tables, node: Record, labour: float, before: Record, finish: float) -> float:
    """The node's finish, if it came after one that finishes then."""
    return max(node.linked_ready, finish) + switch(tables.changeover, before, node) + labour


@inlined
def _onward(tables: Tables, node: Record, after: Record, tail: float) -> float:
    """The node's tail, if it came before one with this tail."""
    return max(node.linked_tail, switch(tables.changeover, node, after) + after.labour + tail)


@called
def _try_operation(tables: Tables, board: Board, number: int, opens: bool, closes: bool) -> None:
    """Consider each place for an operation that surely makes no cycle. It `opens` or `closes` its
    block: a run of the critical path on one line, inside which no move can gain."""
    nodes, node, size, now = (
        board.nodes,
        board.nodes[number],
        len(tables.operations),
        board.choice[0],
    )
    starts, mark = tables.link_start, now.iteration * size + number + 1 & 0x7FFFFFFF
    # A node that starts before `soonest`, or outlasts `longest`, follows none of its followers.
    soonest, longest, latest, shortest = math.inf, -math.inf, -math.inf, math.inf
    for link in range(starts[2 * number], starts[2 * number + 2]):
        other = nodes[tables.links[link]]
        other.near = mark
        if link < starts[2 * number + 1]:
            latest = max(latest, other.finish - other.hours)
            shortest = min(shortest, other.hours + other.tail)
        elif other.finish:
            soonest, longest = min(soonest, other.finish), max(longest, other.tail)
    anywhere = len(tables.changeover) > 2 or opens or closes

    last, other, side, tabu = nodes[node.before], node.after, 0.0, False
    finish, beyond = last.finish, anywhere
    while other < size:
        passed = nodes[other]
        if passed.near == mark or not (
            passed.finish - passed.hours < soonest or passed.hours + passed.tail > longest
        ):
            break
        finish = _through(tables, passed, passed.labour, last, finish)
        side = max(side, finish + passed.linked_tail)
        tabu |= board.until[_pair(other, number)] > now.iteration
        after = nodes[passed.after]
        beyond |= after.finish + after.tail < now.end - 1e-9 or after.linked_ready > passed.finish
        if beyond:
            value = _through(tables, node, node.labour, passed, finish)
            value += _onward(tables, node, after, after.tail)
            _consider(board, max(value, side), number, other, node.gene, tabu)
        last, other = passed, passed.after

    last, other, side, tabu = nodes[node.after], node.before, 0.0, False
    tail, beyond = last.tail, anywhere
    while other < size:
        passed = nodes[other]
        if (
            passed.near == mark
            or passed.frozen
            or not (passed.finish > latest or passed.tail < shortest)
        ):
            break
        tail = _onward(tables, passed, last, tail)
        side = max(side, passed.linked_ready + passed.hours + tail)
        tabu |= board.until[_pair(number, other)] > now.iteration
        before = nodes[passed.before]
        beyond |= passed.linked_ready >= before.finish
        if beyond:
            value = _through(tables, node, node.labour, before, before.finish)
            value += _onward(tables, node, passed, tail)
            _consider(board, max(value, side), number, passed.before, node.gene, tabu)
        last, other = passed, passed.before

    for line in tables.choices[tables.choice_start[number] : tables.choice_start[number + 1]]:
        gene = number * len(tables.lines) + line
        labour, other = tables.genes[gene].labour, size + 2 * line
        tabu = board.until[_pair(gene, -1)] > now.iteration
        if gene == node.gene or node.linked_ready + labour + node.linked_tail > now.value:
            continue
        free = False
        while True:
            before = nodes[other]
            after = nodes[before.after]
            if before.after >= size:
                free = True
            elif after.near != mark and not after.frozen:
                free |= after.finish > latest or after.tail < shortest
            if free:
                value = _through(tables, node, labour, before, before.finish)
                value += _onward(tables, node, after, after.tail)
                _consider(
                    board, value + now.load * (labour - node.labour), number, other, gene, tabu
                )
            if before.after >= size or (free and after.near == mark):
                break
            if not (after.finish - after.hours < soonest or after.hours + after.tail > longest):
                break
            if after.near == mark and after.finish > node.finish:
                break
            other = before.after


@inlined
def _make_move(tables: Tables, board: Board) -> None:
    nodes, choice = board.nodes, board.choice[0]
    number, node = choice.node, nodes[choice.node]
    until = choice.iteration + choice.tenure + below(board, choice.tenure)
    if choice.gene != node.gene:
        board.until[_pair(node.gene, -1)] = until
    elif choice.target < len(tables.operations) and nodes[choice.target].finish > node.finish:
        other = number
        while other != choice.target:
            other = nodes[other].after
            board.until[_pair(number, other)] = until
    else:
        other = node.before
        while other != choice.target and other < len(tables.operations):
            board.until[_pair(other, number)] = until
            other = nodes[other].before
    nodes[node.before].after, nodes[node.after].before = node.after, node.before
    node.before, node.after = choice.target, nodes[choice.target].after
    nodes[node.before].after = nodes[node.after].before = number
    node.gene, node.labour = choice.gene, tables.genes[choice.gene].labour


def _entry_point(digest: str) -> Callable[[Tables, Board, int], bool]:
    def search(tables: Tables, board: Board, iterations: int) -> bool:
        """Go on for so many iterations. False if there is no move left to make."""
        _ = digest
        tables, board = by_reference(tables), by_reference(board)
        nodes, choice = board.nodes, board.choice[0]
        for _iteration in range(iterations):
            if not _time(tables, board):
                return False
            if choice.end < choice.best - 1e-9:
                choice.best = choice.end
                for index in range(choice.count):
                    board.best[index] = nodes[board.order[index]].gene
            number, ends = -1, 0
            for each in board.order:
                if nodes[each].finish >= choice.end - 1e-9:
                    ends += 1
                    number = each if ends == 1 or not below(board, ends) else number
            choice.iteration += 1
            choice.value, choice.is_tabu, choice.ties, later = math.inf, 2, 0, -1
            while number >= 0:
                earlier = _critical_before(tables, board, number)
                if not nodes[number].frozen:
                    opens, closes = earlier != nodes[number].before, later != nodes[number].after
                    _try_operation(tables, board, number, opens, closes)
                later, number = number, earlier
            if choice.is_tabu == 2:
                return False
            _make_move(tables, board)
        return True

    return cached(search)


search = _entry_point(source_digest(__file__))
