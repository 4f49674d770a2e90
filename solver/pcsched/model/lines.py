"""The lines: checking their table, and what the name of a line or a group stands for."""

from collections.abc import Iterable

import pandas as pd

from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import LINE_COLUMNS, MAX_LINES
from pcsched.model.tables import Columns, check_table, twins
from pcsched.wording import listed


def check_lines(table: pd.DataFrame | None, dated: bool, faults: list[Fault]) -> Columns:
    """Without a table there is one line, which has no name."""
    if table is None:
        return {field.name: [field.default] for field in LINE_COLUMNS}
    if len(table) > MAX_LINES:
        raise InputError([*faults, Fault(f"There may be at most {MAX_LINES} lines.", "Lines")])
    lines = check_table("Lines", table, LINE_COLUMNS, dated, faults)
    faults += twins("Lines", lines, "Line")
    if (count := sum(lines["Count"])) > MAX_LINES:
        message = f"Count makes {count:,} lines in all, but there may be at most {MAX_LINES}."
        largest = lines["Count"].index(max(lines["Count"]))
        raise InputError([*faults, Fault(message, "Lines", largest, "Count")])
    return lines


def expand_lines(typed: Columns, faults: list[Fault], warnings: list[Fault]) -> Columns:
    """One entry for each line, with two further columns: its Row of the table, and the Names that
    stand for it, which are its own and then its groups', nearest first."""
    rows = [row for row, count in enumerate(typed["Count"]) for _ in range(count)]
    lines = {name: [cells[row] for row in rows] for name, cells in typed.items()}
    lines |= {"Row": rows, "Names": [], "Count": [1] * len(rows)}
    of_row = zip(typed["Line"], typed["Group"], typed["Count"], strict=True)
    outer_group = {name: group for name, group, count in of_row if count > 1}
    for at, row in enumerate(rows):
        name, group = typed["Line"][row], typed["Group"][row]
        names = [name] if name else []
        if name and typed["Count"][row] > 1:
            names.insert(0, member := f"{name} {at - rows.index(row) + 1}")
            lines["Line"][at], lines["Group"][at] = member, group or name
            if member in typed["Line"]:
                message = f'Count makes a line "{member}", which another row has. Rename one.'
                faults.append(Fault(message, "Lines", row, "Count"))
        while group and group not in names:
            names.append(group)
            group = outer_group.get(group)
        lines["Names"].append(tuple(names))
    _check_namesakes(lines, faults, warnings)
    return lines


def _check_namesakes(lines: Columns, faults: list[Fault], warnings: list[Fault]) -> None:
    """A group may have the name of a line only if that line is in it."""
    members = members_of(lines)
    for name, group, row in zip(lines["Line"], lines["Group"], lines["Row"], strict=True):
        if len(members.get(name, ())) < 2 or name not in lines["Group"]:
            continue
        if group == name:
            message = (
                f'"{name}" is both a line and its group. Where a table names it, it stands for '
                f"{listed([lines['Line'][at] for at in members[name]])}."
            )
            warnings.append(Fault(message, "Lines", row, "Group"))
        else:
            message = f'"{name}" is both a line and a group of other lines. Rename one of them.'
            faults.append(
                Fault(message, "Lines", lines["Row"][lines["Group"].index(name)], "Group")
            )


def members_of(lines: Columns) -> dict[str, tuple[int, ...]]:
    """The lines that each name stands for."""
    members: dict[str, tuple[int, ...]] = {}
    for at, names in enumerate(lines["Names"]):
        for name in names:
            members[name] = (*members.get(name, ()), at)
    return members


def nearest_first(lines: Columns) -> dict[str, int]:
    """A key that sorts a line before its group, and a group before one that holds it."""
    places = sorted((at, name) for names in lines["Names"] for at, name in enumerate(names))
    return {name: at for at, name in places}


def lines_named(routes: Columns, orders: Columns | None) -> dict[str, list[str]]:
    """By table, the lines that it names. They stand in for a Lines table."""
    named: dict[str, Iterable[str | None]] = {"Routes": routes["Line"]}
    if orders is not None:
        allowed = [name for names in orders["Lines"] for name in names]
        named["Orders"] = allowed + orders["Running on"]
    found = {table: list(dict.fromkeys(filter(None, names))) for table, names in named.items()}
    return {table: names for table, names in found.items() if names}
