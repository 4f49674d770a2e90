"""The changeover table, resolved into hours between groups of products that behave alike."""

from collections.abc import Set
from itertools import product

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import CHANGEOVER_COLUMNS, MAX_CHANGEOVER_CELLS, MAX_CHANGEOVER_LABELS
from pcsched.model.lines import members_of
from pcsched.model.tables import Columns, check_table, find_column, strangers
from pcsched.model.types import Floats, Ints
from pcsched.model.values import LARGEST, Field, Kind, as_name, is_blank

START = "start"
ANY = "*"
_HOURS = Field("A changeover", "hours", "", "h", Kind.HOURS, "", blank="", default=np.nan)
_STRANGER = 'Changeovers names "{}", which is neither a product nor a family.'
_TOO_MANY = (
    f"Changeovers may name at most {MAX_CHANGEOVER_LABELS:,} products or families. "
    "Group the products into families."
)


def check_changeovers(
    table: pd.DataFrame | None, products: Columns, lines: Columns, faults: list[Fault]
) -> pd.DataFrame | None:
    """A matrix or a list, as a matrix with text labels and float hours; NaN where blank.
    A list that names a line stays a list."""
    if table is None or table.empty:
        return None
    known = {*products["Product"], *products["Family"], ANY}
    if is_list(table, known):
        return _from_list(table, known, lines, faults)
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


def is_list(table: pd.DataFrame, labels: Set[str | None]) -> bool:
    """Whether a table as it was given has the columns From and To, and is no matrix."""
    listed = all(find_column("", table, header, []) is not None for header in ("From", "To"))
    return listed and not set(table.columns) <= labels


def has_wildcard(table: pd.DataFrame | None) -> bool:
    """Whether a checked matrix has a row or a column for any product."""
    return table is not None and ANY in (*table.index, *table.columns)


def _from_list(
    table: pd.DataFrame, known: set[str | None], lines: Columns, faults: list[Fault]
) -> pd.DataFrame | None:
    columns = check_table("Changeovers", table, CHANGEOVER_COLUMNS, False, faults)
    faults += strangers("Changeovers", columns, "Line", members_of(lines), "Lines")
    given: dict[tuple[str, str, str | None], float] = {}
    for row, (source, target, hours, line) in enumerate(zip(*columns.values(), strict=True)):
        if None in (source, target, hours):
            continue
        for header, label in (("From", source), ("To", target)):
            if label not in known and (header, label.casefold()) != ("From", START):
                faults.append(Fault(_STRANGER.format(label), "Changeovers", row, header))
        if given.setdefault((source, target, line), hours) != hours:
            pair = f'"{source}" to "{target}"' + (f" on {line}" if line else "")
            message = f"Changeovers has {pair} twice, with different times."
            faults.append(Fault(message, "Changeovers", row, "Hours"))
    if max(len(set(columns[header])) for header in ("From", "To")) > MAX_CHANGEOVER_LABELS + 1:
        faults.append(Fault(_TOO_MANY, "Changeovers"))
        return None
    if any(columns["Line"]):
        return pd.DataFrame(columns)
    return pd.Series({key[:2]: hours for key, hours in given.items()}).unstack() if given else None


def is_by_line(table: pd.DataFrame | None) -> bool:
    """Whether a checked table is a list that names lines, and not a matrix."""
    return table is not None and isinstance(table.index, pd.RangeIndex)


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
    products: Columns,
    lines: Columns,
    default: float,
    in_family: float | None,
) -> tuple[Ints, Floats, Ints]:
    """Each product's group, the hours as [table, from group, to group], and each line's table.

    A table's last row is the first set-up. A line's own rows win, then its group's, then those
    with no line. Among each, product→product wins, then product→family, family→product and
    family→family, then a pair with "*" as its target, as its source, and as both.
    After them all come the time within a family, and the default.
    """
    matrices, stacks, table_of_line = _by_line(table, lines)
    group, names, families = _groups(matrices, products, in_family is not None)
    if len(stacks) > 1 and len(stacks) * len(names) ** 2 > MAX_CHANGEOVER_CELLS:
        message = (
            f"Changeovers has {len(stacks)} sets of times, by line, for {len(names):,} kinds of "
            "product, which is too many. Put the products in families, or the lines in groups."
        )
        raise InputError([Fault(message, "Changeovers", None, "Line")])
    hours = np.full((len(stacks), len(names) + 1, len(names)), default, float)
    if in_family is not None:
        kin = pd.factorize(np.array(families, object))[0]
        hours[:, :-1][:, (kin[:, None] == kin) & (kin >= 0)] = in_family
    hours[:, -1] = 0.0
    for each, stack in zip(hours, stacks, strict=True):
        for matrix in reversed(stack):
            _overwrite(each, matrices[matrix], names, families)
    return group, hours, table_of_line


def _by_line(
    table: pd.DataFrame | None, lines: Columns
) -> tuple[list[pd.DataFrame], list[tuple[int, ...]], Ints]:
    """The different matrices; each different stack of them, with the one that wins first; and
    each line's stack."""
    if table is None or not is_by_line(table):
        matrices = [] if table is None else [table]
        return matrices, [(0,) * len(matrices)], np.zeros(len(lines["Line"]), np.int64)
    rows_of: dict[str | None, dict[tuple[str, str], float]] = {}
    for source, target, hours, line in zip(*(table[c].tolist() for c in table), strict=True):
        rows_of.setdefault(None if is_blank(line) else line, {})[source, target] = hours
    distinct: dict[frozenset[tuple[tuple[str, str], float]], int] = {}
    matrix_of = {
        name: distinct.setdefault(frozenset(rows.items()), len(distinct))
        for name, rows in rows_of.items()
    }
    stacks: dict[tuple[int, ...], int] = {}
    of_line = []
    for names in lines["Names"]:
        stack = dict.fromkeys(matrix_of[name] for name in (*names, None) if name in matrix_of)
        of_line.append(stacks.setdefault(tuple(stack), len(stacks)))
    matrices = [pd.Series(dict(rows)).unstack() for rows in distinct]
    return matrices, list(stacks), np.array(of_line, np.int64)


def _groups(
    matrices: list[pd.DataFrame], products: Columns, by_family: bool
) -> tuple[Ints, list[str | None], list[str | None]]:
    """Each product's group, and each group's product and family where these make a difference."""
    labels = {label for matrix in matrices for label in (*matrix.index, *matrix.columns)}
    groups: dict[tuple[str | None, str | None], int] = {}
    group = [
        groups.setdefault(
            (name if name in labels else None, family if by_family or family in labels else None),
            len(groups),
        )
        for name, family in zip(products["Product"], products["Family"], strict=True)
    ]
    names, families = zip(*groups or [(None, None)], strict=True)
    return np.array(group, np.int64), list(names), list(families)


def _overwrite(
    hours: Floats, matrix: pd.DataFrame, names: list[str | None], families: list[str | None]
) -> None:
    """Put what the matrix has into the hours between groups."""
    row_of, column_of = ({label: at for at, label in enumerate(side)} for side in matrix.axes)
    start = next((at for label, at in row_of.items() if str(label).casefold() == START), -1)
    # Index -1, for a label that the matrix lacks, lands on the blank padding.
    given = np.pad(matrix.to_numpy(float), (0, 1), constant_values=np.nan)
    every: list[str | None] = [ANY for _ in names]
    named = [families, names]
    pairs = [*product([every], [every, *named]), *product(named, [every])] * has_wildcard(matrix)
    for sources, targets in [*pairs, *product(named, named)]:
        rows = [*(row_of.get(label, -1) for label in sources), start]
        found = given[np.ix_(rows, [column_of.get(label, -1) for label in targets])]
        np.copyto(hours, found, where=~np.isnan(found))
