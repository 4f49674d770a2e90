"""Small plain workbooks for tests: nothing but values and named ranges."""

import datetime as dt
from contextlib import contextmanager
from dataclasses import dataclass

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

HEADER = ["Product", "Cost", "Price", "Labour", "Deadline", "Material"]

#: Three products whose scores can be checked by hand.
SMALL = [
    HEADER,
    ["A", 10, 100, 2, 1, 5],
    ["B", 20, 150, 3, 2, 10],
    ["C", 5, 40, 1, 3, 1],
]

PAPER_CELLS = {
    "LabourAvailable": 250,
    "MaterialAvailable": 800,
    "CapitalAvailable": 500,
    "MinDistinct": 20,
    "ReturnAfterDays": 10,
    "ChangeoverHours": 1,
    "RunningCostPerHour": 0.2,
    "LatePenaltyPerDay": 0.05,
    "SatisfactionPoints": 10,
    "SatisfactionLossPerDay": 1,
    "ProfitWeight": 0.7,
    "Slots": 50,
}

#: Limits that suit `SMALL`.
SMALL_CELLS = {"LabourAvailable": 20, "MinDistinct": None, "Slots": 6}

#: A small plant. On the saw the three orders take 2, 3 and 1 hours; the mill is half as fast.
ITEMS = [["Product", "Rate"], ["Bolt", 100], ["Nut", 100]]
LINES = [["Line", "Speed"], ["Saw", 1], ["Big mill", 0.5]]
ORDERS = [
    ["Order", "Customer", "Product", "Quantity", "Deadline"],
    ["A1", "Ash", "Bolt", 200, dt.date(2027, 3, 2)],
    ["A2", "Birch", "Nut", 300, dt.date(2027, 3, 3)],
    ["A3", "Ash", "Nut", 100, dt.date(2027, 3, 4)],
]
PLANT_CELLS = dict.fromkeys(
    ["LabourAvailable", "MaterialAvailable", "CapitalAvailable", "MinDistinct", "Slots"]
) | {"StartDate": dt.date(2027, 3, 1)}

#: As a value in `cells` or `names`: leave this name out of the workbook.
ABSENT = object()


@dataclass(frozen=True)
class Shown:
    """A value with a number format."""

    value: object
    number_format: str


@dataclass(frozen=True)
class Formula:
    """A formula and its cached value."""

    text: str
    cached: object


def paper_rows():
    """The paper's product table, header first."""
    from pcsched import paper_case

    return [list(HEADER), *map(list, paper_case.products().itertuples(index=False))]


def make_book(path, products=None, cells=None, tables=None, **options):
    """Write a workbook and return its path. The arguments are those of `building`."""
    with building(path, products, cells, tables, **options):
        pass
    return path


def small_book(path, products=SMALL, cells=None, tables=None, **options):
    """`make_book` with the three small products and limits to suit."""
    return make_book(path, products, SMALL_CELLS | (cells or {}), tables, **options)


def plant_book(path, products=ITEMS, cells=None, tables=None, **options):
    """`make_book` with the small plant, and no limits."""
    tables = {"Orders": ORDERS, "Lines": LINES} | (tables or {})
    return make_book(path, products, PLANT_CELLS | (cells or {}), tables, **options)


@contextmanager
def building(
    path, products=None, cells=None, tables=None, *, names=None, sheet="Products", date_1904=False
):
    """Give the open XlsxWriter workbook, by default holding the paper's case.

    `products` are rows, put at A1 of `sheet`. `cells` change or add to `PAPER_CELLS`; they go down
    column B of "Limits" in that order. Each of `tables` (name to rows) gets a sheet of its name.
    `names` (name to formula) replace or add defined names.
    """
    book = xlsxwriter.Workbook(path, {"date_1904": date_1904})
    defined = {}
    blocks = {"Products": paper_rows() if products is None else products}
    for name, rows in (blocks | (tables or {})).items():
        title = sheet if name == "Products" else name
        write_rows(book, book.add_worksheet(title), rows)
        area = xl_range_abs(0, 0, len(rows) - 1, max(map(len, rows)) - 1)
        defined[name] = f"={quote_sheetname(title)}!{area}"
    limits = book.add_worksheet("Limits")
    for row, (name, value) in enumerate((PAPER_CELLS | (cells or {})).items()):
        if value is not ABSENT:
            write_rows(book, limits, [[name, value]], top=row)
            defined[name] = f"=Limits!$B${row + 1}"
    yield book
    for name, formula in (defined | (names or {})).items():
        if formula is not ABSENT:
            book.define_name(name, formula)
    book.close()


def write_rows(book, sheet, rows, top=0, left=0):
    """Write values as what they are: text stays text, and dates and times get a format."""
    for r, row in enumerate(rows, top):
        for c, value in enumerate(row, left):
            _write(book, sheet, r, c, value)


def _write(book, sheet, row, column, value):
    formats = {dt.date: "yyyy-mm-dd", dt.datetime: "yyyy-mm-dd hh:mm"}
    formats |= {dt.time: "h:mm", dt.timedelta: "[h]:mm"}
    code = formats.get(type(value))
    if isinstance(value, Shown):
        value, code = value.value, value.number_format
    style = book.add_format({"num_format": code}) if code else None
    if isinstance(value, Formula):
        sheet.write_formula(row, column, value.text, style, value.cached)
    elif isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif value is not None:
        sheet.write(row, column, value, style)
