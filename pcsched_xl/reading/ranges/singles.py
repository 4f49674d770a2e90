"""The single-cell names: limits, rates and settings, with what `--set` puts in their place."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from pcsched.model.fields import CELLS, REQUIRED_CELLS
from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import header_key
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.numbers import needs_decimal_mark
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.reading.parsing.values import Style, read_column

_SPELLINGS = {header_key(name): name for name in CELLS}
_SPELLINGS |= {key.replace("labour", "labor"): name for key, name in _SPELLINGS.items()}


@dataclass
class Singles:
    """The clean value of each name that was found (None if blank), and where it came from."""

    values: dict[str, Any]
    places: dict[str, Place]
    unreadable: set[str]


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
    grids = {name: _override(name, text) for name, text in overrides.items()}
    for name, field in CELLS.items():
        if name in overrides or name in names.broken:
            continue
        if name in names.targets:
            grids[name] = _one_cell(name, names, findings)
        elif field in REQUIRED_CELLS:
            findings.error(Place(), _missing(field))
    typed = [grid.rows[0][0] for name, grid in grids.items() if name not in overrides]
    style = Style(in_1904=names.cells.in_1904).refined(typed)
    singles = Singles({}, {}, set(names.broken))
    for name, grid in grids.items():
        own = Style(grid.decimal) if name in overrides else style
        errors = len(findings.errors)
        singles.values[name] = read_column(grid, [0], 0, CELLS[name], own, findings)[0]
        singles.places[name] = grid.place(0)
        if len(findings.errors) > errors:
            singles.unreadable.add(name)
    return singles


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
