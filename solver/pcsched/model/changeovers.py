"""The changeover table, resolved into hours between groups of products that behave alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault
from pcsched.model.fields import CHANGEOVER_COLUMNS, MAX_CHANGEOVER_LABELS
from pcsched.model.tables import check_table, find_column
from pcsched.model.types import Floats, Ints
from pcsched.model.values import LARGEST, Field, Kind, as_name

START = "start"
_HOURS = Field("A changeover", "hours", "", "h", Kind.HOURS, "", blank="", default=np.nan)
_STRANGER = 'Changeovers names "{}", which is neither a product nor a family.'
_TOO_MANY = (
    f"Changeovers may name at most {MAX_CHANGEOVER_LABELS:,} products or families. "
    "Group the products into families."
)


@dataclass(frozen=True, eq=False)
class Changeovers:
    """`hours[group[a], group[b]]` from operation a to an operation b of another `product`.

    The last row of `hours` is the first set-up. Groups keep the matrix small: 20,000 products in
    20 families need 21 by 20 cells. Each line begins with `first_product` (or -1) on it, and
    reads its first changeover from the row `first_group`.
    """

    product: Ints
    group: Ints
    hours: Floats
    first_product: Ints
    first_group: Ints

    def along(self, operations: Ints) -> Floats:
        """The changeover before each operation on the first line; the last axis runs along it."""
        groups, products = self.group.take(operations), self.product.take(operations)
        hours, width = np.empty(operations.shape), self.hours.shape[1]
        hours[..., :1] = self.hours[self.first_group[0]].take(groups[..., :1])
        if self.first_product[0] >= 0:
            hours[..., :1] *= products[..., :1] != self.first_product[0]
        pairs = groups[..., :-1] * width + groups[..., 1:] if width > 1 else 0
        hours[..., 1:] = self.hours.take(pairs) * (products[..., 1:] != products[..., :-1])
        return hours

    def between(self, before: Ints, after: Ints, line: Ints | int = 0) -> Floats:
        """Broadcasts. A negative `before` is the start of the line, a negative `after` its end."""
        group = np.where(before < 0, self.first_group[line], self.group[before])
        product = np.where(before < 0, self.first_product[line], self.product[before])
        hours = self.hours[group, self.group[after]]
        return np.where((product == self.product[after]) | (after < 0), 0.0, hours)


def check_changeovers(
    table: pd.DataFrame | None,
    names: Sequence[str],
    families: Sequence[str | None],
    faults: list[Fault],
) -> pd.DataFrame | None:
    """A matrix or a list, as a matrix with text labels and float hours; NaN where blank."""
    if table is None or table.empty:
        return None
    known = {*names, *families}
    listed = all(find_column("", table, header, []) is not None for header in ("From", "To"))
    if listed and not set(table.columns) <= known:
        return _from_list(table, known, faults)
    if max(table.shape) > MAX_CHANGEOVER_LABELS + 1:
        faults.append(Fault(_TOO_MANY, "Changeovers"))
        return None
    rows, columns = list(map(as_name, table.index)), list(map(as_name, table.columns))
    for labels, is_row in ((rows, True), (columns, False)):
        seen = set()
        for index, label in enumerate(labels):
            where = (index, None) if is_row else (None, label)
            if label in seen:
                faults.append(Fault(f'Changeovers names "{label}" twice.', "Changeovers", *where))
            elif label not in known and label.casefold() != START:
                faults.append(Fault(_STRANGER.format(label), "Changeovers", *where))
            seen.add(label)
    hours = np.column_stack(
        [_check_hours(table.iloc[:, i], label, faults) for i, label in enumerate(columns)]
    )
    return pd.DataFrame(hours, index=rows, columns=columns)


def _from_list(
    table: pd.DataFrame, known: set[str | None], faults: list[Fault]
) -> pd.DataFrame | None:
    columns = check_table("Changeovers", table, CHANGEOVER_COLUMNS, False, faults)
    given: dict[tuple[str, str], float] = {}
    for row, (source, target, hours, _) in enumerate(zip(*columns.values(), strict=True)):
        if None in (source, target, hours):
            continue
        for header, label in (("From", source), ("To", target)):
            if label not in known and (header, label.casefold()) != ("From", START):
                faults.append(Fault(_STRANGER.format(label), "Changeovers", row, header))
        if given.setdefault((source, target), hours) != hours:
            message = f'Changeovers has "{source}" to "{target}" twice, with different times.'
            faults.append(Fault(message, "Changeovers", row, "Hours"))
    if max(len(set(columns[header])) for header in ("From", "To")) > MAX_CHANGEOVER_LABELS + 1:
        faults.append(Fault(_TOO_MANY, "Changeovers"))
        return None
    return pd.Series(given).unstack() if given else None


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
    in_family: float | None,
) -> tuple[Ints, Floats]:
    """Each product's group, and the hours between groups. Product→product wins, then
    product→family, family→product, family→family, the time within a family, and the default."""
    if table is None and in_family is None:
        return np.zeros(len(names), np.int64), np.array([[default], [0.0]])
    table = pd.DataFrame(dtype=float) if table is None else table
    row_of: dict[str | None, int] = {label: i for i, label in enumerate(table.index)}
    column_of: dict[str | None, int] = {label: i for i, label in enumerate(table.columns)}
    kin = {name: i for i, name in enumerate(dict.fromkeys(families)) if name}
    places = [
        [labels.get(label, -1) for labels in (row_of, column_of) for label in (name, family)]
        + [-1 if in_family is None else kin.get(family or "", -1)]
        for name, family in zip(names, families, strict=True)
    ]
    kinds, group = np.unique(places, axis=0, return_inverse=True)
    product_row, family_row, product_column, family_column, family = kinds.T
    # Index -1, for a label that the table lacks, lands on the blank padding.
    given = np.pad(table.to_numpy(), (0, 1), constant_values=np.nan)
    start_row = next((i for i, label in enumerate(table.index) if label.casefold() == START), -1)
    hours = np.full((len(kinds) + 1, len(kinds)), default)
    hours[:-1][(family[:, None] == family) & (family >= 0)] = in_family or 0.0
    hours[-1] = 0.0
    for rows in (family_row, product_row):
        for columns in (family_column, product_column):
            found = given[np.ix_(np.append(rows, start_row), columns)]
            hours = np.where(np.isnan(found), hours, found)
    return group.ravel().astype(np.int64), hours
