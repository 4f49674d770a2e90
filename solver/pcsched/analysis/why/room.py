"""What is left of each limit, and which jobs it has no room for."""

import numpy as np
import pandas as pd

from pcsched.analysis.timetable import Timetable
from pcsched.analysis.why.findings import OVER_LIMIT, Finding
from pcsched.model.types import EPS, Floats
from pcsched.scoring.plan import Plan, limit_totals
from pcsched.wording import amount, counted, listed

_MOST_CELLS = 20_000_000


class Room:
    """Its arrays have an entry for each job, which without Orders is a product."""

    def __init__(self, table: Timetable) -> None:
        self.table, self.arrays = table, table.arrays
        arrays, starts = table.arrays, table.arrays.work.first[:-1]
        self.left = arrays.available - limit_totals(arrays, table.genes, table.changeover)
        self.units = np.bincount(table.operations, minlength=arrays.size)[starts]
        self.value = np.add.reduceat(arrays.value, starts)
        self.use = np.add.reduceat(arrays.use, starts, axis=1)
        self.wanted = self.units < arrays.max_units[starts]
        self._made = set(arrays.work.product[table.operations].tolist())
        self._changeovers: dict[tuple[int, bytes], float] = {}

    def excess(self, job: int) -> Floats:
        """How far one more would pass each limit, where it adds the least changeover."""
        steps = range(*self.arrays.work.first[job : job + 2])
        hours = sum(map(self._least_changeover, steps))
        return self.use[:, job] + hours * self.arrays.changeover_use - self.left

    def blame(self, finding: Finding, job: int, subject: str) -> Finding:
        """With the limits that one more would pass, if any. The reason has no full stop yet."""
        excess, names = self.excess(job), self.arrays.limit_names
        over = {names[at]: round(float(excess[at]), 6) for at in np.flatnonzero(excess > EPS)}
        if not over:
            return finding
        limits = [f"the {name.label} limit by {amount(by, name.unit)}" for name, by in over.items()]
        return finding._replace(
            cause=OVER_LIMIT,
            obstacle=", ".join(name.label for name in over),
            excess={name.name: by for name, by in over.items()},
            reason=f"{subject} would go over {listed(limits)}",
        )

    def limits(self, plan: Plan) -> pd.DataFrame:
        """A limit binds when it has no room for half or more of the wanted jobs that use it."""
        arrays, rows = self.arrays, []
        wanted = np.flatnonzero(self.wanted & (self.value > 0) & bool(len(arrays.limited))).tolist()
        excess = np.array([self.excess(job) for job in wanted]).reshape(len(wanted), len(self.left))
        for index in arrays.limited:
            limit, stopped = plan.limits[index], int((excess[:, index] > EPS).sum())
            users = max(int(np.count_nonzero(self.use[index, wanted])), stopped)
            reason = f"{amount(self.left[index], limit.unit)} left{self._enough(stopped, users)}."
            reason = reason if self.left[index] > 1e-6 else "None is left."
            binds = stopped > 0 and 2 * stopped >= users
            rows.append(
                (limit.name, limit.label, limit.unit, limit.used, limit.available, binds, reason)
            )
        if arrays.min_distinct:
            made = len(self._made)
            spare = made - arrays.min_distinct
            reason = f"{abs(spare)} {'more' if spare > 0 else 'fewer'} than required."
            reason = reason if spare else "The plan has just the number required."
            label = "fewest different products"
            rows.append(("MinDistinct", label, "", made, arrays.min_distinct, spare <= 0, reason))
        columns = ["Name", "Limit", "Unit", "Used", "Available", "Binding", "Reason"]
        return pd.DataFrame(rows, columns=columns)

    def _enough(self, stopped: int, users: int) -> str:
        if self.arrays.work.has_orders:
            return f": too little for {counted(stopped, 'order')} not made" if stopped else ""
        if not stopped:
            return ": enough for another unit of any product"
        which = "any product that uses it" if stopped == users else counted(stopped, "product")
        return f": too little for another unit of {which}"

    def _least_changeover(self, operation: int) -> float:
        arrays, table = self.arrays, self.table
        genes, product = arrays.genes_of(operation), arrays.work.product[operation]
        setups = arrays.changeovers.setup[genes]
        if product in self._made and not setups.any():
            return 0.0
        kind = -1 - operation if product in self._made else arrays.changeovers.group[operation]
        key = int(kind), np.append(arrays.line[genes], setups).tobytes()
        if key not in self._changeovers and len(self._changeovers) * len(table.genes) < _MOST_CELLS:
            added = table.fit(*table.places(operation)).added
            self._changeovers[key] = float(added.min())
        return self._changeovers.get(key, 0.0)
