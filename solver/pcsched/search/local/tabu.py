"""Tabu search on the critical path, for the earliest end of jobs with several steps.

Only moving an operation of a longest path can shorten a plan. Each iteration makes the move of
one such operation, along its line or to another, whose estimate from heads and tails is best.
"""

import math

from pcsched.compiler import Kernel
from pcsched.model.rules import Rule
from pcsched.search.local.chance import below
from pcsched.search.local.graph import Board, critical_before, find_heads_and_tails
from pcsched.search.local.reinsertion import make_move, try_operation
from pcsched.search.local.tables import Tables

NEEDS = Rule.MAKESPAN | Rule.STEPS
SUPPORTS = (
    NEEDS
    | Rule.ORDERS
    | Rule.SEVERAL_LINES
    | Rule.AFTER
    | Rule.AFTER_ACROSS_LINES
    | Rule.SETUPS
    | Rule.CALENDARS
    | Rule.MIN_UNITS
    | Rule.MAX_UNITS
    | Rule.FROZEN
)
"""Under these a plan's times are the longest paths of its graph, in hours worked."""


@Kernel
def search(tables: Tables, board: Board, iterations: int) -> bool:
    """Go on for so many iterations. False if there is no move left to make."""
    nodes, choice = board.nodes, board.choice[0]
    for _iteration in range(iterations):
        if not find_heads_and_tails(tables, board):
            return False
        if choice.end < choice.best - 1e-9:
            choice.best = choice.end
            for index in range(len(board.order)):
                board.best[index] = nodes[board.order[index]].gene
        number, ends = -1, 0
        for each in board.order:
            if nodes[each].finish >= choice.end - 1e-9:
                ends += 1
                number = each if ends == 1 or not below(board, ends) else number
        choice.iteration += 1
        choice.value, choice.is_tabu, choice.ties, later = math.inf, 2, 0, -1
        while number >= 0:
            earlier = critical_before(tables, board, number)
            if not nodes[number].frozen:
                at_edge = earlier != nodes[number].before or later != nodes[number].after
                try_operation(tables, board, number, at_edge)
            later, number = number, earlier
        if choice.is_tabu == 2:
            return False
        make_move(tables, board)
    return True
