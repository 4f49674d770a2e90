"""Fonts and borders. They can be set but not read back."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from xlwings.utils import hex_to_rgb, int_to_rgb

from pcsched_xl.xlsx.styles import Change

if TYPE_CHECKING:
    from pcsched_xl.engine.range import Range


def rgb(colour: str | int | Sequence[int]) -> str:
    """Six hex digits for a colour in any of the forms that xlwings takes."""
    if isinstance(colour, str):
        colour = hex_to_rgb(colour)
    elif isinstance(colour, int):
        colour = int_to_rgb(colour)
    return bytes(colour).hex().upper()  # type: ignore[arg-type]


def argb(colour: str | int | Sequence[int]) -> str:
    return "FF" + rgb(colour)


class Setting:
    """A property whose value becomes a change to the style of every cell."""

    def __init__(self, change: Callable[[Any], Change]) -> None:
        self._change = change

    def __get__(self, owner: object, kind: type) -> "Setting":
        if owner is not None:
            raise NotImplementedError("the file engine does not read formats back")
        return self

    def __set__(self, owner: "Range | Font", value: Any) -> None:
        owner.restyle(self._change(value))


class Font:
    def __init__(self, cells: "Range") -> None:
        self.restyle = cells.restyle

    bold = Setting(lambda on: ("font", "b", str(int(on))))
    italic = Setting(lambda on: ("font", "i", str(int(on))))
    size = Setting(lambda points: ("font", "sz", f"{points:g}"))
    color = Setting(lambda colour: ("font", "color", argb(colour)))


class Borders:
    def __init__(self, cells: "Range") -> None:
        self._cells = cells

    def set(self, sides: Sequence[str], *, line_style: str, weight: str, color: Any) -> None:
        if line_style != "continuous":
            raise NotImplementedError("the file engine draws unbroken borders only")
        area = self._cells.area
        edges = {
            "edge_top": ("top", area._replace(rows=1)),
            "edge_bottom": ("bottom", area._replace(row=area.last_row, rows=1)),
            "edge_left": ("left", area._replace(columns=1)),
            "edge_right": ("right", area._replace(column=area.last_column, columns=1)),
            "inside_horizontal": ("bottom", area._replace(rows=area.rows - 1)),
            "inside_vertical": ("right", area._replace(columns=area.columns - 1)),
        }
        for side, cells in (edges[side] for side in sides):
            self._cells.api.restyle(cells, ("border", side, weight, argb(color)))
