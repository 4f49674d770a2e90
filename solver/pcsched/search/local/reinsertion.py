"""The tabu search's one move: taking an operation out, and putting it in elsewhere."""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder.records import Mounting
from pcsched.decoder.rule import switch
from pcsched.search.local.chance import below
from pcsched.search.local.graph import TABU_PLACES, Board, Choice, Node
from pcsched.search.local.tables import SearchGene, Tables
from pcsched.search.local.timeline import take_after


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
    return (one * 40_503 + other * 7 + (other >> 4) * 977) & (TABU_PLACES - 1)


@inlined
def _through(
    tables: Tables, node: Node, own: Node | SearchGene, before: Node, finish: float
) -> float:
    """The node's finish as the gene `own`, if it came after one that finishes then."""
    return max(node.linked_ready, finish) + switch(tables, before, own) + own.labour


@inlined
def _onward(tables: Tables, node: Node, own: Mounting, after: Node, tail: float) -> float:
    """The node's tail, if it came before one with this tail."""
    return max(node.linked_tail, switch(tables, own, after) + after.labour + tail)


@called
def try_operation(tables: Tables, board: Board, number: int, at_edge: bool) -> None:
    """Consider each place for an operation that surely makes no cycle. It is `at_edge` if it opens
    or closes its block: a run of the critical path on one line, inside which no move can gain."""
    starts, choice = tables.arc_start, board.choice[0]
    choice.mark += 1
    choice.soonest = choice.shortest = math.inf
    choice.longest = choice.latest = -math.inf
    for arc in range(starts[2 * number], starts[2 * number + 2]):
        other = board.nodes[tables.arcs[arc]]
        other.mark = choice.mark
        if arc < starts[2 * number + 1]:
            choice.latest = max(choice.latest, other.finish - other.hours)
            choice.shortest = min(choice.shortest, other.hours + other.tail)
        elif other.finish:
            choice.soonest = min(choice.soonest, other.finish)
            choice.longest = max(choice.longest, other.tail)
    anywhere = at_edge or tables.rules[0].grouped or tables.rules[0].setups
    _try_later(tables, board, number, anywhere)
    _try_earlier(tables, board, number, anywhere)
    for gene in range(tables.operations[number].first_gene, tables.operations[number].end_gene):
        _try_line(tables, board, number, gene)


@inlined
def _may_follow(choice: Choice, other: Node) -> bool:
    """The operation on trial may come after a node that surely waits for none of its followers."""
    if other.mark == choice.mark and other.finish >= choice.soonest:
        return False
    return other.finish - other.hours < choice.soonest or other.hours + other.tail > choice.longest


@inlined
def _may_precede(choice: Choice, other: Node) -> bool:
    """And before one that surely holds up nothing that it must follow."""
    if other.mark == choice.mark and other.finish < choice.soonest:
        return False
    return not other.frozen and (other.finish > choice.latest or other.tail < choice.shortest)


@inlined
def _try_later(tables: Tables, board: Board, number: int, useful: bool) -> None:
    """`side` is the longest path through the nodes that it passes."""
    nodes, node, choice = board.nodes, board.nodes[number], board.choice[0]
    last, other, side, tabu = nodes[node.before], node.after, 0.0, False
    finish = last.finish
    while other < len(tables.operations) and _may_follow(choice, nodes[other]):
        passed, after = nodes[other], nodes[nodes[other].after]
        finish = _through(tables, passed, passed, last, finish)
        side = max(side, finish + passed.linked_tail)
        tabu |= board.until[_pair(other, number)] > choice.iteration
        useful |= after.finish + after.tail < choice.end - 1e-9
        useful |= after.linked_ready > passed.finish
        if useful:
            value = _through(tables, node, node, passed, finish)
            value += _onward(tables, node, node, after, after.tail)
            _consider(board, max(value, side), number, other, node.gene, tabu)
        last, other = passed, passed.after


@inlined
def _try_earlier(tables: Tables, board: Board, number: int, useful: bool) -> None:
    nodes, node, choice = board.nodes, board.nodes[number], board.choice[0]
    last, other, side, tabu = nodes[node.after], node.before, 0.0, False
    tail = last.tail
    while other < len(tables.operations) and _may_precede(choice, nodes[other]):
        passed, before = nodes[other], nodes[nodes[other].before]
        tail = _onward(tables, passed, passed, last, tail)
        side = max(side, passed.linked_ready + passed.hours + tail)
        tabu |= board.until[_pair(number, other)] > choice.iteration
        useful |= passed.linked_ready >= before.finish
        if useful:
            value = _through(tables, node, node, before, before.finish)
            value += _onward(tables, node, node, passed, tail)
            _consider(board, max(value, side), number, passed.before, node.gene, tabu)
        last, other = passed, passed.before


@inlined
def _try_line(tables: Tables, board: Board, number: int, gene: int) -> None:
    nodes, node, choice = board.nodes, board.nodes[number], board.choice[0]
    size, own = len(tables.operations), tables.genes[gene]
    other, free = size + 2 * own.line, False
    if gene == node.gene or node.linked_ready + own.labour + node.linked_tail > choice.value:
        return
    tabu = board.until[_pair(gene, -1)] > choice.iteration
    while True:
        before, after = nodes[other], nodes[nodes[other].after]
        free |= before.after >= size or _may_precede(choice, after)
        if free:
            value = _through(tables, node, own, before, before.finish)
            value += _onward(tables, node, own, after, after.tail)
            _consider(board, value, number, other, gene, tabu)
        if before.after >= size or not _may_follow(choice, after):
            return
        other = before.after


@inlined
def make_move(tables: Tables, board: Board) -> None:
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
    take_after(node, tables.genes[choice.gene])
