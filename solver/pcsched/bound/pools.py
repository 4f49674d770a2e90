"""The state of crews and of like tools in a partial plan, as times that can be compared.

Each is cut into equal shares, of which every demand is a whole number. The k-th time says until
when at least k shares are held, so a plan with no later time makes nothing wait longer.
"""

import numpy as np

from pcsched.bound.windows import common_step
from pcsched.decoder import Probed
from pcsched.model.arrays import Arrays
from pcsched.model.demands import CHANGEOVER, CONSUMED, RUN, WHOLE, demands_of
from pcsched.model.types import Floats, Ints


class Pools:
    """`shares` is their number in all. It is infinite if some demands have no common share."""

    def __init__(self, arrays: Arrays) -> None:
        self._hours, demands = arrays.hours, demands_of(arrays)
        genes, entries = demands.of(np.arange(len(arrays.hours)))
        resource, amount, use = (
            a[entries] for a in (demands.resource, demands.amount, demands.use)
        )
        pooled = (use != CONSUMED) & (resource != arrays.tool[arrays.operation[genes]])
        self._takes: list[tuple[slice, int, Ints]] = []
        self.shares = 0.0
        # On one line, whatever was held is free by the line's last finish.
        for each in np.unique(resource[pooled]).tolist() if arrays.line_count > 1 else ():
            own = resource == each
            if not (share := common_step(amount[own])):
                self.shares = np.inf
                return
            first = int(self.shares)
            self.shares += np.floor(demands.capacity[each] / share + 1e-6)
            for kind in np.unique(use[own]).tolist():
                taken, at = np.zeros(len(arrays.hours), np.int64), own & (use == kind)
                taken[genes[at]] = (amount[at] / share).round()
                self._takes.append((slice(first, int(self.shares)), kind, taken))

    def after(self, held: Floats, genes: Ints, times: Probed) -> Floats:
        """`held` has a row for each plan, to which one of `genes` is added."""
        ends = {
            WHOLE: times.finish,
            CHANGEOVER: times.changed * (times.changeover > 0),
            RUN: times.finish * (self._hours[genes] > 0),
        }
        for columns, kind, taken in self._takes:
            count = columns.stop - columns.start
            new = ends[kind][:, None] * (np.arange(count) < taken[genes, None])
            held[:, columns] = -np.sort(-np.hstack([held[:, columns], new]), axis=1)[:, :count]
        return held
