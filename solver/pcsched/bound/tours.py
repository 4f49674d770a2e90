"""The least changeover hours on one line, as for a travelling salesman under precedence.

A linear programme chooses what follows what. Cuts are added wherever its answer leaves no way from
an operation to one that must come later, except through those that cannot lie between the two
(Balas, Fischetti and Pulleyblank's inequalities).
"""

from collections.abc import Callable, Iterator

import numpy as np

from pcsched.bound import effort
from pcsched.bound.kernels import least_cut
from pcsched.bound.programme import Programme
from pcsched.bound.windows import common_step, round_up
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.types import Bools, Floats, Ints


def least_changeover(
    arrays: Arrays, domains: Domains, enough: float, rounds: int, seconds: Callable[[], float]
) -> float:
    """It stops on reaching `enough`, after so many `rounds` of cuts, or with no `seconds` left."""
    if arrays.line_count > 1 or not domains.least.any():
        return 0.0
    if np.count_nonzero(domains.most + domains.least) > effort.TOUR_OPERATIONS:
        return 0.0
    hours, before = _graph(arrays, domains)
    # Nothing goes straight to what must come before it, or past what must come between.
    possible = ~(before.T | (before @ before) | np.eye(len(before), dtype=bool))
    source, target = np.nonzero(possible)
    programme, ones = Programme(), np.ones(len(before) - 1)
    arcs = programme.columns(-hours[source, target])
    programme.put(programme.rows(ones, ones)[source], arcs, 1)
    programme.put(programme.rows(ones, ones)[target - 1], arcs, 1)
    answer, least, step = programme.solve(whole=False, seconds=seconds()), 0.0, common_step(hours)
    for _ in range(rounds):
        if answer.values is None:
            break
        least = max(least, round_up(-answer.bound, step))
        if least >= enough - 1e-6 or seconds() <= 0:
            break
        flow = np.zeros(before.shape)
        flow[source, target] = answer.values
        found = {cut.tobytes(): cut for cut in _cuts(flow, before)}.values()
        cuts = sorted(found, key=lambda cut: flow[cut].sum())[: effort.TOUR_CUTS]
        if not cuts:
            break
        sets = [np.flatnonzero(cut[source, target]) for cut in cuts]
        answer = programme.solve_with(sets, seconds())
    return least


def _graph(arrays: Arrays, domains: Domains) -> tuple[Floats, Bools]:
    """The start, the first unit of each required operation, and the end: the hours from each to
    each, by way of any other units, and which must come before which."""
    made = np.flatnonzero(domains.most + domains.least)
    nodes, place = np.concatenate([[-1], made, [-1]]), np.zeros(arrays.size, np.int64)
    place[made] = np.arange(1, len(made) + 1)
    hours = arrays.changeovers.between(nodes[:, None], nodes)  # on one line, a gene is an operation
    for node in place[domains.most > (domains.least > 0)].tolist():
        hours = np.minimum(hours, hours[:, node, None] + hours[node])
    before = np.zeros(hours.shape, bool)
    for earlier, later in domains.order:
        if domains.least[later]:
            before[:, place[later]] |= before[:, place[earlier]]
            before[place[earlier], place[later]] = True
    before[0, 1:] = before[:-1, -1] = True
    kept = np.concatenate([[0], place[domains.least > 0], [len(nodes) - 1]])
    return hours[np.ix_(kept, kept)], before[np.ix_(kept, kept)]


def _cuts(flow: Floats, before: Bools) -> Iterator[Bools]:
    """Sets of arcs of which every plan uses one, though the flow has less than that."""
    size = len(flow)
    via, queue = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for first, last in _pairs(before).tolist():
        between = ~(before[:, first] | before[last])
        room = flow * between * between[:, None]
        if least_cut(room, first, last, 1.0, via, queue) < 1 - effort.TOUR_VIOLATION:
            yield np.outer(between & (via >= 0), between & (via < 0))


def _pairs(before: Bools) -> Ints:
    """Those with nothing between them, and each node with the start and with the end."""
    pairs = before & ~(before @ before)
    pairs[0, 1:-1] = pairs[1:-1, -1] = True
    return np.argwhere(pairs)
