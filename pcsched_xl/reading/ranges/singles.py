"""The single-cell names: limits, rates and settings, with what `--set` puts in their place."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from pcsched.model.fields import CELLS, PLANNING_CELLS, PLANT_CELLS, REQUIRED_CELLS
from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.numbers import needs_decimal_mark
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.reading.tables.columns import read_column

#: The cells that came with format 2. A format 1 workbook may use their names for its own ends.
NEW_CELLS = tuple(field.name for field in PLANT_CELLS + PLANNING_CELLS)

_SPELLINGS = {header_key(name): name for name in CELLS}
_SPELLINGS |= {key.replace("labour", "labor"): name for key, name in _SPELLINGS.items()}


@dataclass
class Singles:
    """The clean value of each name that was found (None if blank), and where it came from.

    `held` has what is wrong with each of the `NEW_CELLS`, which only a plant is refused for.
    """

    values: dict[str, Any]
    places: dict[str, Place]
    unreadable: set[str]
    held: dict[str, Findings]

    @property
    def style(self) -> Style:
        """What the cells say of the plan's calendar."""
        start = self.values.get("StartDate")
        return Style(dated=start is not None or "StartDate" in self.unreadable, start=start)


def spell_overrides(overrides: Mapping[str, str], findings: Findings) -> dict[str, str]:
    """The overrides under their names' proper spelling."""
    spelt = {}
    for typed, text in overrides.items():
        if name := _SPELLINGS.get(header_key(typed)):
            spelt[name] = text
            continue
        close = get_close_matches(header_key(typed), _SPELLINGS, 1)
        hint = f"Did you mean {_SPELLINGS[close[0]]}?" if close else f"Use {', '.join(CELLS)}."
        findings.error(Place(words=f"--set {typed}"), f"No single cell has this name. {hint}")
    return spelt


def read_singles(names: Names, overrides: Mapping[str, str], findings: Findings) -> Singles:
    singles = Singles({}, {}, set(names.broken), {})
    grids = {name: _override(name, text) for name, text in overrides.items()}
    for name, field in CELLS.items():
        if name in overrides or name in names.broken:
            continue
        if name in names.targets:
            own = singles.held.setdefault(name, Findings()) if name in NEW_CELLS else findings
            grids[name] = _one_cell(name, names, own)
        elif field in REQUIRED_CELLS:
            findings.error(Place(), _missing(field))
    typed = [grid.rows[0][0] for name, grid in grids.items() if name not in overrides]
    proved = Style(in_1904=names.cells.in_1904).refined(typed)
    for name in sorted(grids, key=lambda name: name != "StartDate"):
        grid, own, calendar = grids[name], singles.held.get(name, findings), singles.style
        style = Style(grid.decimal) if name in overrides else proved
        style = replace(style, dated=calendar.dated, start=calendar.start)
        errors = len(own.errors)
        singles.values[name] = read_column(grid, [0], 0, CELLS[name], style, own)[0]
        singles.places[name] = grid.place(0)
        if len(own.errors) > errors:
            singles.unreadable.add(name)
    return singles


def settle_new_cells(
    singles: Singles, is_plant: bool, has_components: bool, findings: Findings
) -> None:
    """Outside a plant, a format 2 cell that cannot be used gets a warning, and counts as blank.

    So does LeadDays, where there are no components.
    """
    for name, held in singles.held.items():
        why = held.errors[0].message if held.errors else _objection(name, singles)
        if not why or (has_components if name == "LeadDays" else is_plant):
            findings.take(held)
        else:
            singles.values[name] = None
            advice = f"So {name} is not used. If it is something of your own, give it another name."
            findings.warn(singles.places[name], f"{why} {advice}")


def _objection(name: str, singles: Singles) -> str:
    try:
        value = CELLS[name].check(singles.values[name])
    except ValueError as error:
        return str(error)
    undated = isinstance(value, dt.date) and not singles.style.dated
    return f"{name} is a date, but StartDate is blank." if undated else ""


def _override(name: str, text: str) -> Grid:
    """On a command line 1.250 has a decimal point, but 1,250 could be either."""
    pointed = "." in text and needs_decimal_mark(text) and CELLS[name].kind is not Kind.COUNT
    decimal = "." if pointed else None
    return Grid(words=f"--set {name}", width=1, rows=[[text]], numbers=[1], decimal=decimal)


def _one_cell(name: str, names: Names, findings: Findings) -> Grid:
    target = names.targets[name]
    if isinstance(target, Region):
        grid = names.cells.grid(target)
        if not grid.rows and (block := names.cells.merged(target)) != target:
            target, grid = block, names.cells.grid(block)  # the name missed the block's corner
        values = [value for row in grid.rows for value in row if not is_blank(value)]
        at_corner = grid.numbers[:1] == [target.top] and not is_blank(grid.rows[0][0])
        extra = len(values) > at_corner  # a merged cell has its value at the corner
        grid = replace(grid, width=1, rows=[values[:1] or [None]], numbers=[target.top])
    else:
        extra = len(target) > 1
        grid = Grid(words=f"The name {name}", width=1, rows=[target[:1]], numbers=[1])
    if extra:
        message = (
            f"{name} must be one cell, but covers several. Mend it under Formulas > Name Manager."
        )
        findings.error(grid.place(0), message)
    return grid


def _missing(field: Field) -> str:
    blank = f" Left blank, it means {field.blank}." if field.blank else ""
    return (
        f"The workbook has no cell named {field.name} ({field.label.lower()}). "
        f"Select a cell for it, and type {field.name} in the Name Box.{blank}"
    )
