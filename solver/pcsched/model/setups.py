"""The hours between two genes on a line, for whole arrays of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcsched.model.types import Floats, Ints
from pcsched.model.work import Work


@dataclass(frozen=True, eq=False)
class Changeovers:
    """On line l, an operation b of another product follows a after its `setup` and
    `hours[table[l], group[a], group[b]]`.

    The last row of each table is the first set-up. Groups keep the tables small: 20,000 products
    in 20 families need 21 by 20 cells. Each line begins with `first_product` (or -1) on it, and
    reads its first changeover from the row `first_group`.
    """

    work: Work
    group: Ints  # by operation
    setup: Floats  # by gene
    hours: Floats
    table: Ints
    first_product: Ints
    first_group: Ints

    @cached_property
    def any(self) -> bool:
        return bool(self.hours.any() or self.setup.any())

    def between(self, before: Ints, after: Ints) -> Floats:
        """From the operation `before` to the gene `after`. Broadcasts. A negative `before` is the
        start of the line, and a negative `after` its end."""
        work, opens = self.work, before < 0
        operation, line = work.modes.operation[after], work.modes.line[after]
        group = np.where(opens, self.first_group[line], self.group[before])
        product = np.where(opens, self.first_product[line], work.product[before])
        changes = product != work.product[operation]
        sets_up = changes | (~opens & (work.setup_source[before] != work.setup_source[operation]))
        hours = self.hours[self.table[line], group, self.group[operation]] * changes
        return np.where(after < 0, 0.0, hours + self.setup[after] * sets_up)
