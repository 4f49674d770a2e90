"""Why work queues for one line while another that could do it stands empty.

With too few people or tools to run both, a plan may as well put it all on one line. No line then
waits for them, though they are what holds the work up.
"""

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.demands import RUN, WHOLE, demands_of
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.plan import Plan

_MOMENTS = (np.arange(24) + 0.5) / 24
"""Where a wait is sampled, as shares of it."""


class _Load:
    """How much of each line, or of each resource, is in use when."""

    def __init__(self, which: Ints, since: Floats, until: Floats, amount: Floats) -> None:
        self.span = until.max(initial=0) + 1
        keys = np.tile(which, 2) * self.span + np.append(since, until)
        order = np.argsort(keys)
        self.keys, self.totals = (
            keys[order],
            np.append(0, np.append(amount, -amount)[order].cumsum()),
        )

    def at(self, which: Ints, moments: Floats) -> Floats:
        keys = which[:, None] * self.span + moments.clip(max=self.span - 1)
        return self.totals[np.searchsorted(self.keys, keys, "right")]


class Queues:
    """For one plan. A position is one of its genes."""

    def __init__(self, arrays: Arrays, genes: Ints, plan: Plan) -> None:
        self.arrays, self.genes, self.demands = arrays, genes, demands_of(arrays)
        start, run, finish = (plan.schedule[n].to_numpy() for n in ("Start", "Run start", "Finish"))
        place, resources, amounts, uses = self._held(genes)
        since = np.where(uses == RUN, run[place], start[place])
        self.in_use = _Load(resources, since, finish[place], amounts)
        self.on_lines = _Load(arrays.line[genes], start, finish, np.ones(len(genes)))

    def lacking(self, position: int, since: float, until: float) -> tuple[str, str] | None:
        """The kind and the name of the crew or tool whose lack kept it off an empty line for most
        of this time, if any did."""
        arrays, demands, gene = self.arrays, self.demands, self.genes[position]
        others, line = arrays.genes_of(arrays.operation[gene]), arrays.line[gene]
        others = others[others != gene]
        place, resources, amounts, _ = self._held(others)
        if not len(place):
            return None
        first, last = arrays.worked(np.array([since, until]), line)
        moments = arrays.clock(first + (last - first) * _MOMENTS, line)
        spare = demands.capacity[resources, None] - self.in_use.at(resources, moments)
        is_short = spare < amounts[:, None] - EPS
        is_short &= self.on_lines.at(arrays.line[others[place]], moments) < 0.5
        shares = {r: is_short[resources == r].any(axis=0).mean() for r in np.unique(resources)}
        worst = max(shares, key=shares.__getitem__)
        return (demands.kinds[worst], demands.names[worst]) if shares[worst] > 0.5 else None

    def _held(self, genes: Ints) -> tuple[Ints, Ints, Floats, Ints]:
        """Each tool and running crew: its gene's place among these, and resource, amount, use."""
        demands = self.demands
        place, entries = demands.of(genes)
        held = np.isin(demands.use[entries], (WHOLE, RUN))
        at = entries[held]
        return place[held], demands.resource[at], demands.amount[at], demands.use[at]
