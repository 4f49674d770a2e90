"""Exports that give an order or a product several rows, and fill some columns only on the first."""

from itertools import pairwise
from math import isnan

from pcsched.wording import counted, listed
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.parsing.text import is_blank, quote
from pcsched_xl.reading.tables.totals import amount

#: The columns that a first row is likely to hold for the rows that repeat its name.
SHARED = {"Orders": ("Deadline", "Release"), "Routes": ("Step",), "Components": ()}
_OF_A_WHOLE_ORDER = ("Order", "Product", "Deadline", "Release", "Firm", "Hold", "Priority", "Rank")


def fill_down(layout: Layout, rows: list[int], findings: Findings) -> list[int]:
    """Gives the rows, less any that is nothing but the heading of its group."""
    grid, columns = layout.grid, layout.columns
    if layout.shape.name not in SHARED:
        return rows
    keys = [columns[name] for name in layout.shape.groups[0] if name in columns]
    heads = _heads(layout, rows, keys)
    rows = _from_heads(layout, rows, heads, findings) if heads else rows
    for name in filter(columns.__contains__, SHARED[layout.shape.name]):
        at, is_regular = columns[name], True
        last: dict[tuple[object, ...], int] = {}
        sources: dict[int, int] = {}
        for row in rows:
            key = tuple(grid.rows[row][each] for each in keys)
            if not is_blank(grid.rows[row][at]):
                is_regular &= name == "Step" or key not in last
                last[key] = row
            elif key in last and not all(map(is_blank, key)):
                sources[row] = last[key]
        if sources:
            text = f"{quote(layout.title(at))} is blank in {counted(len(sources), 'row')}, below "
            text += f"one of the same {layout.key} that has it."
            if is_regular and (grid.file or heads):
                grid.copy_cells(sources, at)
                text += " It was filled down. Is that right?"
            else:
                text += " If it holds for them too, fill it in."
            findings.ask(layout.question(at, text, name))
    return rows


def _filled(layout: Layout, row: int) -> set[int]:
    return {at for at, cell in enumerate(layout.grid.rows[row]) if not is_blank(cell)}


def _heads(layout: Layout, rows: list[int], keys: list[int]) -> dict[int, int]:
    """For each row that has no name, the first row of its group. Empty if a blank may be a slip."""
    cells, columns = layout.grid.rows, layout.columns
    named: list[int] = []
    heads: dict[int, int] = {}
    for row in rows:
        if not all(is_blank(cells[row][at]) for at in keys):
            named.append(row)
        elif named and len(_filled(layout, row) & layout.read) > 1:
            heads[row] = named[-1]
    names = ([cells[row][at] for at in keys] for row in named)
    if not heads or any(one == other for one, other in pairwise(names)):
        return {}
    if layout.shape.name == "Orders":
        is_dated = columns.get("Deadline") in _filled(layout, min(heads))
        is_slip = len(heads) == 1 and (is_dated or (len(named) > 2 and not layout.grid.file))
        return {} if is_slip else heads
    steps = [(row, amount(cells[row][at])) for at in layout.found.get("Step", ()) for row in rows]
    numbered = pairwise(pair for pair in steps if not isnan(pair[1]))
    starts_again = any(row in heads and step < before for (_, before), (row, step) in numbered)
    return {} if starts_again else heads


def _from_heads(
    layout: Layout, rows: list[int], heads: dict[int, int], findings: Findings
) -> list[int]:
    """Fill in what only first rows have, unless it is a figure of one row, such as its Price."""
    columns, firsts = layout.columns, [_filled(layout, row) for row in set(heads.values())]
    others = [_filled(layout, row) for row in heads]
    names = [*_OF_A_WHOLE_ORDER, *["Quantity"] * (columns.get("Step") in others[0])]
    shared = set.union(*firsts) & {columns[name] for name in names if name in columns}
    if layout.shape.name == "Orders":
        shared |= set.intersection(*firsts) - layout.read
    filled = sorted(shared.difference(*others))
    for at in filled:
        layout.grid.copy_cells(heads, at)
    titles = listed([quote(layout.title(at)) for at in filled])
    message = f"Filled down from the row above, in {counted(len(heads), 'row')}: {titles}."
    findings.warn(layout.grid.place(min(heads), columns[layout.key]), message)
    work = set.intersection(*others) & layout.read
    bare = {row for row in heads.values() if work and work.isdisjoint(_filled(layout, row))}
    return [row for row in rows if row not in bare]
