"""Cell values: numbers, dates, hours, weekdays, labels, headers, and the formulas of names."""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from pcsched.model import fields
from pcsched_xl.engine import open_book
from pcsched_xl.reading import references
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import shapes
from pcsched_xl.reading.parsing import dates, hours, labels, weekdays
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable
from pcsched_xl.reading.tables.columns import read_column
from pcsched_xl.xlsx.values import entered

_OPEN = ExitStack()
_PATH = Path(_OPEN.enter_context(TemporaryDirectory())) / "book.xlsx"
with xlsxwriter.Workbook(_PATH) as _book:
    _book.add_worksheet("Data").add_table("A1:B3", {"name": "Items", "data": [["a", 1]]})
_CELLS = Cells(_OPEN.enter_context(open_book(_PATH)))
_FIELDS = {(f.kind, f.unit): f for f in (*fields.CELLS.values(), *fields.ORDER_COLUMNS)}
_STYLES = (Style(), Style(decimal=",", day_first=True, dated=True, start=dt.date(2027, 3, 1)))
_NAMES = labels.Directory(["A", "b, c", "7", "x@y"])


def _columns(text: str) -> None:
    """Each line is a cell, which is text or else what Excel makes of it."""
    lines = text.split("\n")[:4]
    typed = [entered(line, text_cell=False, date1904=False).value for line in lines]
    numbers = [v if isinstance(v, float) else line for v, line in zip(typed, lines, strict=True)]
    for values, style in zip((lines, numbers), _STYLES, strict=True):
        grid = Grid(file="file")
        for number, value in enumerate(values, 1):
            grid.add(number, [value])
        for field in _FIELDS.values():
            read_column(grid, range(len(grid.rows)), 0, field, style, Findings())


def _header(text: str) -> None:
    for shape in (shapes.ORDERS, shapes.SHIFTS, shapes.products_shape(True, True)):
        _ = shapes.meaning(text, shape), shapes.near_miss(text, shape)


_PARSERS: dict[Callable[[str], object], tuple[str, ...]] = {
    _columns: (
        *("(1.234,50 €)\n5%\n1e3 kg", "1:30\n2 h 15 min\n90 s", "127060\n202708\n00000000"),
        *("3. März 2027 6:00\n2027-W08\n25/03/27", "oui\nY\n-"),
    ),
    hours.parse_spans: ("6:00-14:00, 2pm to 22h30",),
    hours.parse_clock: ("6.30 am",),
    dates.split_span: ("24.12. - 2.1.2027", "1 to 3 March 2027"),
    weekdays.parse_weekdays: ("Mon-Fri, samedi und So",),
    _NAMES.split: ("a, b, c; 7",),
    lambda text: labels.spell_genes(text, _NAMES, _NAMES): ("a@7, x@y",),
    _header: ("Cycle time (s/1,000)",),
    lambda text: references.evaluate(text, _CELLS): (
        *("'Data'!$A$1:$B$3", "Items[[#All],[Column1]:[Column2]]", '{1,"a";5%,TRUE}', "5*8/2"),
        *("OFFSET(Data!$A$1,0,0,COUNTA(Data!$A:$A)-1,2)", "Data!$A$1:INDEX(Data!$B:$B,3)"),
    ),
}


def seeds() -> Iterator[bytes]:
    """The first byte says which parser gets the rest."""
    for number, texts in enumerate(_PARSERS.values()):
        yield from (bytes([number]) + text.encode() for text in texts)


def run(data: bytes) -> None:
    parser = list(_PARSERS)[sum(data[:1]) % len(_PARSERS)]
    with suppress(Unreadable):
        parser(data[1:].decode(errors="ignore"))
