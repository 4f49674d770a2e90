"""The changeover table, resolved into hours between groups of products that behave alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault
from pcsched.model.fields import MAX_CHANGEOVER_LABELS
from pcsched.model.types import Floats, Ints
from pcsched.model.values import LARGEST, Field, Kind, as_name

START = "start"
_HOURS = Field("A changeover", "hours", "", "h", Kind.HOURS, "", blank="", default=np.nan)


@dataclass(frozen=True, eq=False)
class Changeovers:
    """`hours[group[a], group[b]]` from product a to another product b.

    The last row of `hours` is the first set-up. Groups keep the matrix small: 20,000 products in
    20 families need 21 by 20 cells.
    """

    group: Ints
    hours: Floats

    def along(self, genes: Ints) -> Floats:
        """The changeover before each unit; the last axis runs along the chromosome."""
        groups, hours = self.group.take(genes), np.empty(genes.shape)
        hours[..., :1] = self.hours[-1].take(groups[..., :1])
        width = self.hours.shape[1]
        pairs = groups[..., :-1] * width + groups[..., 1:] if width > 1 else 0
        hours[..., 1:] = self.hours.take(pairs) * (genes[..., 1:] != genes[..., :-1])
        return hours

    def between(self, before: Ints, after: Ints) -> Floats:
        """Broadcasts. A negative `before` is the start of the plan, a negative `after` its end."""
        hours = self.hours[np.where(before < 0, -1, self.group[before]), self.group[after]]
        return np.where((before == after) | (after < 0), 0.0, hours)


def check_changeovers(
    table: pd.DataFrame | None,
    names: Sequence[str],
    families: Sequence[str | None],
    faults: list[Fault],
) -> pd.DataFrame | None:
    """The table with text labels and float hours; NaN where a cell is blank."""
    if table is None or table.empty:
        return None
    if max(table.shape) > MAX_CHANGEOVER_LABELS + 1:
        message = (
            f"Changeovers may name at most {MAX_CHANGEOVER_LABELS:,} products or families. "
            "Group the products into families."
        )
        faults.append(Fault(message, "Changeovers"))
        return None
    rows, columns = list(map(as_name, table.index)), list(map(as_name, table.columns))
    known = {*names, *families}
    for labels, is_row in ((rows, True), (columns, False)):
        seen = set()
        for index, label in enumerate(labels):
            where = (index, None) if is_row else (None, label)
            if label in seen:
                faults.append(Fault(f'Changeovers names "{label}" twice.', "Changeovers", *where))
            elif label not in known and label.casefold() != START:
                message = f'Changeovers names "{label}", which is neither a product nor a family.'
                faults.append(Fault(message, "Changeovers", *where))
            seen.add(label)
    hours = np.column_stack(
        [_check_hours(table.iloc[:, i], label, faults) for i, label in enumerate(columns)]
    )
    return pd.DataFrame(hours, index=rows, columns=columns)


def _check_hours(cells: pd.Series, label: str, faults: list[Fault]) -> Floats:
    if cells.dtype.kind in "fiu":
        hours = cells.to_numpy(float, na_value=np.nan)
        if not ((hours < 0) | (hours > LARGEST)).any():
            return hours
    hours = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells.tolist()):
        try:
            hours[row] = _HOURS.check(cell)
        except ValueError as error:
            faults.append(Fault(str(error), "Changeovers", row, label))
    return hours


def resolve_changeovers(
    table: pd.DataFrame | None,
    names: Sequence[str],
    families: Sequence[str | None],
    default: float,
) -> Changeovers:
    """Product→product wins, then product→family, family→product, family→family, the default."""
    if table is None:
        return Changeovers(np.zeros(len(names), np.int64), np.array([[default], [0.0]]))
    row_of: dict[str | None, int] = {label: i for i, label in enumerate(table.index)}
    column_of: dict[str | None, int] = {label: i for i, label in enumerate(table.columns)}
    places = [
        [labels.get(label, -1) for labels in (row_of, column_of) for label in pair]
        for pair in zip(names, families, strict=True)
    ]
    kinds, group = np.unique(places, axis=0, return_inverse=True)
    product_row, family_row, product_column, family_column = kinds.T
    # Index -1, for a label that the table lacks, lands on the blank padding.
    given = np.pad(table.to_numpy(), (0, 1), constant_values=np.nan)
    start_row = next((i for i, label in enumerate(table.index) if label.casefold() == START), -1)
    hours = np.full((len(kinds) + 1, len(kinds)), default)
    hours[-1] = 0.0
    for rows in (family_row, product_row):
        for columns in (family_column, product_column):
            found = given[np.ix_(np.append(rows, start_row), columns)]
            hours = np.where(np.isnan(found), hours, found)
    return Changeovers(group.ravel().astype(np.int64), hours)
