"""Steps that have names, or only lines, in place of numbers."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.words import unit_of


def has_named_steps(layout: Layout) -> bool:
    """Whether a route's Step is a word, such as Weld, in a file or by the planner's rule."""
    at = layout.columns.get("Step")
    if at is None or layout.shape.name != "Routes" or not (layout.grid.file or layout.read_as(at)):
        return False
    cells = layout.cells(at)
    return bool(cells) and all(
        isinstance(cell, str) and cell.strip()[0].isalpha() for cell in cells
    )


def number_steps(layout: Layout, rows: Sequence[int], columns: dict[str, list[Any]]) -> None:
    """Number each route's steps in the order of its rows. Rows of one name are one step."""
    line, names = layout.columns.get("Line"), list[object](rows)
    if has_named_steps(layout):
        words = [header_text(layout.grid.rows[row][layout.columns["Step"]]) for row in rows]
        names = [word.lower() for word in words]
        columns.setdefault("Description", words)
    elif layout.shape.name != "Routes" or line is None or unit_of(layout.read_as(line)) != "steps":
        return
    routes: dict[object, dict[object, float]] = defaultdict(dict)
    blanks = [None] * len(rows)
    orders, products, steps = (columns.get(name, blanks) for name in ("Order", "Product", "Step"))
    owners = list(zip(orders, products, steps, strict=True))
    # Steps that are numbered already keep their place, and each kind of work in one follows it.
    is_numbered = len(set(owners)) > len({owner[:2] for owner in owners})
    names = columns.get("Description", names) if is_numbered else names
    places = (
        routes[owner].setdefault(name, len(routes[owner]))
        for owner, name in zip(owners, names, strict=True)
    )
    columns["Step"] = [
        (step or 1) + place / 100 if is_numbered else place + 1.0
        for step, place in zip(steps, places, strict=True)
    ]
