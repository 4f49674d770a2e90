"""Turning a page's styles and sizes into few coats, since each costs calls to Excel.

All the cells that share a value of one trait get it together, however many styles asked for it.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence

from pcsched_xl.excel.native import Coat, Trait
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

_TRAITS: tuple[Trait, ...] = (
    "bold", "size", "colour", "fill", "number", "align", "vertical", "wrap", "ruled",
)  # fmt: skip


def style_coats(styles: Iterable[tuple[Area, Style]]) -> list[Coat]:
    """Coats that give the look of these styles laid over one another in order."""
    layers = list(styles)
    return [coat for trait in _TRAITS for coat in _coats(trait, layers)]


def size_coats(trait: Trait, sizes: Mapping[int, float]) -> list[Coat]:
    """Coats for the "width" of columns or the "height" of rows, by their numbers."""
    runs: dict[float, list[Area]] = {}
    numbered = enumerate(sorted(sizes))
    for (_, size), run in itertools.groupby(numbered, lambda n: (n[1] - n[0], sizes[n[1]])):
        places = [place for _, place in run]
        first, count = places[0], len(places)
        area = Area(1, first, 1, count) if trait == "width" else Area(first, 1, count)
        runs.setdefault(size, []).append(area)
    return [Coat(trait, size, tuple(areas)) for size, areas in runs.items()]


def width_coats(widths: Sequence[float]) -> list[Coat]:
    """The most scattered width goes on first and across all its columns, for others to cover."""
    coats = size_coats("width", dict(enumerate(widths, 1)))
    first = max(coats, key=lambda coat: len(coat.areas))
    across = first._replace(areas=(first.areas[0].union(first.areas[-1]),))
    return [across, *(coat for coat in coats if coat is not first)]


def _coats(trait: Trait, layers: Iterable[tuple[Area, Style]]) -> Iterator[Coat]:
    batches: list[tuple[str | float, list[Area]]] = []
    for area, look in layers:
        if not (value := getattr(look, trait)):
            continue
        # It joins the last batch of its value, unless a later batch would then paint over it.
        home = None
        for other, areas in reversed(batches):
            if other == value:
                home = areas
            if home is not None or any(_meet(area, each) for each in areas):
                break
        if home is None:
            batches.append((value, [area]))
        else:
            home.append(area)
    for value, areas in batches:
        yield Coat(trait, style.RULE if trait == "ruled" else value, _fewest(areas))


def _meet(one: Area, other: Area) -> bool:
    down = one.row <= other.last_row and other.row <= one.last_row
    return down and one.column <= other.last_column and other.column <= one.last_column


def _fewest(areas: Iterable[Area]) -> tuple[Area, ...]:
    """The same cells, with neighbours that make a rectangle run together."""
    across = _run_together(sorted(set(areas), key=lambda a: (a.row, a.rows, a.column)))
    down = _run_together(sorted(across, key=lambda a: (a.column, a.columns, a.row)))
    largest = max(down, key=lambda area: area.rows * area.columns)
    return tuple(sorted(area for area in down if area == largest or not largest.holds(area)))


def _run_together(areas: Iterable[Area]) -> list[Area]:
    joined: list[Area] = []
    for area in areas:
        if joined:
            last, both = joined[-1], joined[-1].union(area)
            level = both.rows == last.rows == area.rows
            plumb = both.columns == last.columns == area.columns
            if (level and both.columns <= last.columns + area.columns) or (
                plumb and both.rows <= last.rows + area.rows
            ):
                joined[-1] = both
                continue
        joined.append(area)
    return joined
