"""What a run's files will do to the workbook's tables, in the planner's words."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import xlwings as xw

from pcsched.wording import counted, listed
from pcsched_xl.actions.tables import detour
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Notice, Place
from pcsched_xl.own_table import Refresh
from pcsched_xl.reading.own_tables import own_table

_NAMED_ROWS = {
    "Orders": "order",
    "Products": "product",
    "Lines": "line",
    "Crews": "crew",
    "Tools": "tool",
}


def is_a_trial(book: xw.Book, files: Mapping[str, Path]) -> bool:
    """Without an order book, the product table is the whole problem. So a file of products is
    another problem, which takes nothing from the workbook's table and leaves it as it is."""
    if "Products" not in files or "Orders" in files:
        return False
    orders = own_table(book, "Orders")
    return orders is None or not orders.filled


def account(book: xw.Book, inputs: Inputs, files: Mapping[str, Path]) -> Iterator[str]:
    """For an action whose work it is to bring the files in."""
    for name, file in files.items():
        yield _came(inputs.refreshes[name], Path(file).name)
        yield from _remarks(book, inputs.refreshes[name])


def asides(book: xw.Book, inputs: Inputs, files: Mapping[str, Path]) -> Iterator[Notice]:
    """For any other action: only what the planner may not expect."""
    for name in filter(inputs.refreshes.__contains__, files):
        place = Place(words=Path(files[name]).name)
        yield from map(place.notice, _remarks(book, inputs.refreshes[name]))


def mass_removal(inputs: Inputs, files: Mapping[str, Path]) -> str | None:
    """Says so if most of the order book would go, as it does with the wrong file or a part."""
    refresh = inputs.refreshes.get("Orders")
    if refresh is None or "Orders" not in files:
        return None
    gone = refresh.gone
    before = len(gone) + sum(row is not None for row in refresh.matches)
    if len(gone) < 2 or 2 * len(gone) <= before:
        return None
    share = "any" if len(gone) == before else f"{len(gone):,}"
    lacks = "does not have" if len(gone) == before else "lacks"
    return (
        f"{Path(files['Orders']).name} {lacks} {share} of your {before:,} orders: {listed(gone)}."
    )


def _came(refresh: Refresh, file: str) -> str:
    rows, gone = len(refresh.fresh) - refresh.held_over, refresh.gone if refresh.is_like_old else []
    if item := _NAMED_ROWS.get(refresh.name):
        went = f"{len(gone):,} gone ({listed(gone)})" if gone else "none gone"
        return f"{counted(rows, item)} came from {file}: {len(refresh.new):,} new, and {went}."
    went = f", and {len(gone):,} gone" if gone else ""
    return f"{refresh.name} came from {file}: {counted(rows, 'row')}{went}."


def _remarks(book: xw.Book, refresh: Refresh) -> Iterator[str]:
    if kept := refresh.kept:
        keeper = f"each {_NAMED_ROWS.get(refresh.name, 'row')}"
        yield f"The file has no {listed(kept, most=len(kept))}, so {keeper} keeps yours."
    if words := detour(book, refresh):
        yield words
