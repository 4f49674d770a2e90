"""Each table's columns, as the library declares them, and the column that a header names."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property, lru_cache

from pcsched.model.fields import STAFF_COLUMNS, product_columns
from pcsched.model.tables import header_key as exact_key
from pcsched.model.values import Field, Kind
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.headers import spellings
from pcsched_xl.reading.headers.rules import AS_GIVEN, TOLD, Rule, header_text
from pcsched_xl.reading.headers.words import (
    TIMES,
    header_key,
    is_money,
    per_time,
    time_unit,
    words_of,
)
from pcsched_xl.reading.parsing.numbers import is_currency

_UNIT_WORDS = frozenset({"h", "hr", "hrs", "kg", "day", "days", "pct", "unit", "k", "in", "per"})
_TYPO, _ALIKE = 0.85, 0.8
#: The workbook format whose columns an older workbook may have carried under other spellings.
NEW_SINCE = 3
_WORDED_TIME = 100  # added to the rank of "Labour min", so that "Labour (h)" wins


@dataclass(frozen=True, eq=False)
class Shape:
    """A kind of table: its range's `name`, the word for one row, and its columns.

    `usual` are columns that most tables fill in, though they need not. Of each group in `least`
    one column is needed. `repeats` are those that may come several times.
    `order` gives the columns of a range that may do without a header.
    With `others_free`, the planner is expected to keep columns of their own in it.
    `is_per_piece` is false where a figure is for one of the paper's units, which may be a batch.
    With `exact`, a new column counts only under its own name. `told` has the planner's rules, by
    header in lower case, and `plain` is then the shape without them.
    A `strict` table has a name that planners give to tables of their own. So it has other spellings
    in any file, and none on a sheet. `idle` columns play no part for now, and may hold anything.
    """

    name: str
    item: str
    fields: Mapping[str, Field]
    spellings: Mapping[str, str]
    usual: tuple[str, ...] = ()
    least: tuple[tuple[str, ...], ...] = ()
    repeats: tuple[str, ...] = ()
    order: tuple[str, ...] = ()
    others_free: bool = False
    is_per_piece: bool = True
    has_deadlines: bool = False
    exact: bool = False
    strict: bool = False
    idle: tuple[str, ...] = ()
    told: Mapping[str, Rule] = field(default_factory=dict)
    plain: "Shape | None" = None

    @cached_property
    def needed(self) -> tuple[str, ...]:
        """The columns by which the table and its rows are known."""
        return tuple(n for n, each in self.fields.items() if each.blank is None or n in self.usual)

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """It cannot be read without one column from each of these."""
        return self.least or tuple((name,) for name in self.needed)

    @property
    def key(self) -> str:
        """The column that names a row."""
        return self.needed[0]

    @property
    def title(self) -> str:
        """The table, at the start of a sentence."""
        return "The product table" if self.name == "Products" else f"The {self.name} table"

    def is_new(self, name: str) -> bool:
        return self.fields[name].since >= NEW_SINCE

    def rule(self, header: object) -> Rule | None:
        return self.told.get(header_text(header).casefold()) if self.told else None

    def with_rules(self, told: Mapping[str, Rule]) -> "Shape":
        named = {rule.column for rule in told.values()} & ON_REQUEST
        more = {name: each for name, each in WIDEST[self.name].fields.items() if name in named}
        return replace(self, fields=more | {**self.fields}, told=told, plain=self) if told else self

    def is_figure(self, name: str) -> bool:
        """Whether a column holds amounts."""
        return self.fields[name].kind in (Kind.NUMBER, Kind.MONEY, Kind.HOURS)

    @cached_property
    def patterns(self) -> list[tuple[int, str, re.Pattern[str]]]:
        """(rank, column, pattern for a header's key), the best ranks first."""
        later = "<.*?>" if self.exact else "[<>]"
        spelt = {name: re.sub(later, "", text) for name, text in self.spellings.items()}
        spelt = {} if self.exact and self.strict else spelt
        ranked = [
            (rank, name, re.compile(pattern.replace(" ", "")))
            for name in self.fields
            for rank, pattern in enumerate(
                [header_key(name), *re.split(r",(?!\d)", spelt.get(name, ""))]
            )
            if pattern
        ]
        return sorted(ranked, key=lambda each: each[0])


def _named(columns: Iterable[Field]) -> dict[str, Field]:
    return {column.name: column for column in columns}


def _own(name: str, kind: Kind, blank: str | None = "none", unit: str = "") -> Field:
    """A column that only the reader knows: the library is given what it comes to."""
    return Field(name, "", name, unit, kind, "", blank=blank)


def _declared(name: str) -> dict[str, Field]:
    return _named(TABLES[name].columns)


@lru_cache
def exactly(shape: Shape, exact: bool = True) -> Shape:
    return replace(shape, exact=exact)


@lru_cache
def products_shape(orders: bool, plant: bool) -> Shape:
    """The product table beside `orders`, or beside any of the `plant`'s tables, or by itself."""
    return Shape(
        "Products",
        "product",
        product_columns(orders, plant),
        spellings.ITEMS if plant else spellings.PRODUCTS,
        others_free=True,
        is_per_piece=orders,
        has_deadlines=not orders,
    )


PRODUCTS = products_shape(False, False)
ORDERS = Shape(
    "Orders",
    "order",
    _declared("Orders"),
    spellings.ORDERS,
    usual=("Product", "Quantity"),
    least=(("Order",),),
    others_free=True,
    has_deadlines=True,
)
#: A file of orders may say these of each order's product, too.
OF_A_PRODUCT = ("Family", "Lot size", "On hand")
_ITEMS = products_shape(True, True)


def _orders_with(*names: str) -> Shape:
    fields = {name: replace(_ITEMS.fields[name], since=NEW_SINCE) for name in names}
    spelt = {name: spellings.ITEMS[name] for name in names}
    return replace(ORDERS, fields={**ORDERS.fields, **fields}, spellings=spellings.ORDERS | spelt)


ORDER_FILE = _orders_with("Labour", "Rate")
ORDERS_AND_ITEMS = _orders_with("Labour", "Rate", *OF_A_PRODUCT)
LINES = Shape("Lines", "line", _declared("Lines"), spellings.LINES)
ROUTES = Shape(
    "Routes",
    "step",
    _declared("Routes"),
    spellings.ROUTES,
    usual=("Product", "Line"),
    least=(("Product", "Order"), ("Line",), ("Labour", "Rate", "Total hours")),
)
EXCEPTIONS = Shape("Exceptions", "exception", _declared("Exceptions"), spellings.EXCEPTIONS)
PINS = Shape("Pins", "pin", _declared("Pins"), spellings.PINS)
STAFF = tuple(column.name for column in STAFF_COLUMNS)


@lru_cache
def without_crews(shape: Shape) -> Shape:
    return replace(shape, idle=STAFF) if "Setup crew" in shape.fields else shape


def _strict(name: str, item: str, spelt: Mapping[str, str], *further: Field) -> Shape:
    return Shape(name, item, _declared(name) | _named(further), spelt, strict=True)


CREWS = _strict("Crews", "crew", spellings.CREWS)
TOOLS = _strict("Tools", "tool", spellings.TOOLS)
COMPONENTS = _strict(
    "Components",
    "component",
    spellings.COMPONENTS,
    _own("Base quantity", Kind.NUMBER),
    replace(_own("Scrap %", Kind.NUMBER, unit="%"), high=100),
)
STOCK = _strict("Stock", "component", spellings.STOCK)
DELIVERIES = _strict("Deliveries", "row", spellings.DELIVERIES, _own("Received", Kind.NUMBER))
STRICT = (CREWS, TOOLS, COMPONENTS, STOCK, DELIVERIES)
CHANGEOVERS = Shape("Changeovers", "changeover", _declared("Changeovers"), spellings.CHANGEOVERS)
RESOURCES = Shape(
    "Resources",
    "resource",
    _named([_own("Resource", Kind.TEXT, None), _own("Available", Kind.NUMBER, "no limit", "any")]),
    spellings.RESOURCES,
    order=("Resource", "Available"),
)
_TIMES = ("From", "To", "Hours", "Break", "Break from", "Break to")
SHIFTS = Shape(
    "Shifts",
    "shift",
    _named([_own("Weekday", Kind.TEXT, None), _own("Last weekday", Kind.TEXT)])
    | _named([*(_own(name, Kind.HOURS) for name in _TIMES), _own("Line", Kind.TEXT)]),
    spellings.SHIFTS,
    repeats=_TIMES,
    order=("Weekday", "From", "To"),
)
#: Beside Crews, one column may name a shift's line and another its crew.
SHIFTS_OF_CREWS = replace(SHIFTS, repeats=(*_TIMES, "Line"))
HOLIDAYS = Shape(
    "Holidays",
    "holiday",
    _named([_own("Date", Kind.DATE, None), _own("To", Kind.DATE), _own("Days", Kind.COUNT)]),
    spellings.HOLIDAYS,
    repeats=("Date", "To"),
    order=("Date",),
)
FROZEN = Shape(
    "Frozen", "job", _named([_own("Frozen", Kind.TEXT, None)]), spellings.FROZEN, order=("Frozen",)
)
#: Columns that count only where the planner says so. A time is divided by the first, and
#: multiplied by the second.
PIECES_TIMED = {
    "Base quantity": "how many pieces the time is for, its ",
    "Pack size": "how many of the timed pieces make one that is ordered, its ",
}
#: Those that a table gains when a rule names them.
ON_REQUEST = {"Labour", "Rate", *PIECES_TIMED}


def _with_pieces(shape: Shape) -> Shape:
    more = _named(replace(_own(name, Kind.NUMBER), since=NEW_SINCE) for name in PIECES_TIMED)
    return replace(shape, fields={**shape.fields, **more})


#: Each table, with every column that a file of it can have.
WIDEST = {
    shape.name: shape
    for shape in (
        *(ORDERS_AND_ITEMS, _with_pieces(_ITEMS), LINES, _with_pieces(ROUTES), EXCEPTIONS, PINS),
        *(CHANGEOVERS, RESOURCES, SHIFTS, HOLIDAYS, FROZEN, *STRICT),
    )
}


def meaning(header: object, shape: Shape = PRODUCTS) -> tuple[str, int] | None:
    """The column that a header names, and how directly: 0 for the column's own name."""
    if (rule := shape.rule(header)) and rule.read_as:
        return (rule.column, TOLD) if rule.column and rule.column in shape.fields else None
    return guess(header, shape)


def guess(header: object, shape: Shape) -> tuple[str, int] | None:
    """Like `meaning`, whatever the planner has said."""
    return _meaning(header, shape.plain or shape) if isinstance(header, str) else None


@lru_cache(maxsize=4096)
def _meaning(header: str, shape: Shape) -> tuple[str, int] | None:
    if shape.exact:  # an older workbook's "PriceEur" stays one word, and unread
        header = header.lower()
    found = _spelt(header, shape)
    name = found[0] if found else None
    if name == "Running cost" and not (is_money(header) or "hourly" in words_of(header)):
        return None  # a line's "Rate per hour" may be its output
    if name == "Quantity" and is_money(header):
        return None
    if name is None and shape.name == "Changeovers" and time_unit(header):
        return "Hours", 2  # as in "Clean-down (min)"
    if name is None and time_unit(header) and not shape.exact:
        subject = " ".join(word for word in words_of(header) if word not in TIMES)
        for column, pattern in spellings.IF_TIMED.items():
            if column in shape.fields and re.fullmatch(pattern, subject):
                return column, 2
    if "Rate" not in shape.fields or (shape.exact and shape.is_new("Rate")):
        return found
    per = per_time(header)
    if name not in (None, "Labour", "Rate", "Cost", "Price", "Material"):
        return found
    if is_money(header):  # "Rate (£/h)" and "Cost per hour" are neither an output nor a piece's
        return None if per or name in ("Rate", "Labour") else found
    if per and name != "Rate":
        subject = " ".join(words_of(header))
        if re.match(spellings.GOODS, subject):
            return "Rate", 1
        is_other = per not in TIMES or re.search(spellings.NOT_GOODS, subject)
        return None if is_other or name == "Material" else ("Rate", 3)
    return ("Labour", 2) if name == "Rate" and time_unit(header) else found


def _spelt(header: str, shape: Shape) -> tuple[str, int] | None:
    words, timed = list(words_of(header)), False
    for cut in range(len(words)):
        key = "".join(words)
        for rank, name, pattern in shape.patterns:
            kind = shape.fields[name].kind  # a name has no unit: "Parts/hr" is not the product
            fits = kind is Kind.HOURS if timed else not cut or kind is not Kind.TEXT
            if fits and pattern.fullmatch(key) and _counts(name, header, shape):
                return name, rank + timed * _WORDED_TIME
        unit = words.pop()  # as in "Labour h" or "cost_eur"
        if unit not in _UNIT_WORDS and not is_currency(unit):
            if unit not in TIMES:
                break
            timed = True
    return None


def _counts(name: str, header: str, shape: Shape) -> bool:
    """A new column's exact name may have no more after it than a unit of time."""
    if not ((shape.exact and shape.is_new(name)) or name in shape.idle):
        return True
    is_timed = shape.fields[name].kind is Kind.HOURS
    return (exact_key(header) if is_timed else header_text(header).casefold()) == name.casefold()


def is_loose(rank: int) -> bool:
    """Whether a header of this rank is far enough from the column's name to be mentioned."""
    return rank != TOLD and rank % _WORDED_TIME > 1


def near_miss(header: object, shape: Shape = PRODUCTS) -> tuple[str, bool] | None:
    """The column that an unknown header resembles, and whether it is surely a slip of the hand."""
    key = header_key(header)
    if not key or str(header).endswith(AS_GIVEN):
        return None
    name = max(shape.fields, key=lambda name: _likeness(key, header_key(name)))
    own = header_key(name)
    likeness = _likeness(key, own) * (abs(len(key) - len(own)) < 3)
    is_sure = likeness >= _TYPO and len(own) > 5 and key not in (own + "d", own + "r")
    return (name, is_sure and not shape.is_new(name)) if likeness >= _ALIKE else None


def _likeness(one: str, other: str) -> float:
    is_swapped = len(one) > 4 and sorted(one) == sorted(other) and one[0] == other[0]
    return 1 if is_swapped else SequenceMatcher(None, one[:40], other).ratio()
