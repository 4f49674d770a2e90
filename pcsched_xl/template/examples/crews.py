"""An invented maker of tins and pails, which is short of people and of components."""

import datetime as dt

from pcsched_xl.template.contents import NEUTRAL, Contents, table

_: None = None  # a blank cell


def _april(day: int, hour: int | None = None) -> dt.date:
    return dt.date(2027, 4, day) if hour is None else dt.datetime(2027, 4, day, hour)


# fmt: off
_ITEMS = (
    ("Tea caddy",     "Round",  "Round die"),
    ("Coffee tin",    "Round",  "Round die"),
    ("Candle tin",    "Round",  "Round die"),
    ("Biscuit tin",   "Square", "Square die"),
    ("Gift tin",      "Square", "Square die"),
    ("Mint tin",      "Flat",   "Flat die"),
    ("Paint pail",    "Pail",   "Pail die"),
)

# One operator minds both small presses. The setter changes all three over, by day.
_LINE_HEADERS = ("Line", "Set up for", "Crew", "Crew needed", "Setup crew")
_LINES = (
    ("Press 1",   "Tea caddy",   "Operators", 0.5, "Setter"),
    ("Press 2",   "Mint tin",    "Operators", 0.5, "Setter"),
    ("Big press", "Biscuit tin", "Operators", 1,   "Setter"),
    ("Seamer",    _,             "Operators", 1,   _),
    ("Bench",     _,             "Packers",   2,   _),
)

# Pieces an hour. Packers feed the seamer by hand for pails, and a gift tin takes all three of them.
_ROUTE_HEADERS = ("Product", "Step", "Line", "Rate", "Setup", "Description", "Crew", "Crew needed")
_ROUTES = (
    ("Tea caddy",   10, "Press 1",   900,  2,   "Press",       _,         _),
    ("Tea caddy",   10, "Press 2",   900,  2,   "Press",       _,         _),
    ("Tea caddy",   20, "Seamer",    3000, _,   "Seam",        _,         _),
    ("Coffee tin",  10, "Press 1",   800,  2,   "Press",       _,         _),
    ("Coffee tin",  10, "Press 2",   800,  2,   "Press",       _,         _),
    ("Coffee tin",  20, "Seamer",    2500, _,   "Seam",        _,         _),
    ("Candle tin",  10, "Press 1",   1200, 2,   "Press",       _,         _),
    ("Candle tin",  10, "Press 2",   1200, 2,   "Press",       _,         _),
    ("Biscuit tin", 10, "Big press", 500,  3,   "Press",       _,         _),
    ("Biscuit tin", 20, "Seamer",    1500, _,   "Seam",        _,         _),
    ("Gift tin",    10, "Big press", 450,  3,   "Press",       _,         _),
    ("Gift tin",    20, "Bench",     600,  _,   "Fit hinges",  _,         3),
    ("Mint tin",    10, "Press 1",   1500, 2.5, "Press",       _,         _),
    ("Mint tin",    10, "Press 2",   1500, 2.5, "Press",       _,         _),
    ("Paint pail",  10, "Big press", 300,  3,   "Press",       _,         _),
    ("Paint pail",  20, "Seamer",    800,  _,   "Seam",        "Packers", 1),
    ("Paint pail",  30, "Bench",     500,  _,   "Fit handles", _,         _),
)

_COMPONENTS = (
    ("Tea caddy",   "Tinplate",      0.06,  _,  "kg"),
    ("Coffee tin",  "Tinplate",      0.08,  _,  "kg"),
    ("Coffee tin",  "Peel-off ends", 1,     20, "pieces"),
    ("Candle tin",  "Tinplate",      0.03,  _,  "kg"),
    ("Biscuit tin", "Printed sheet", 0.2,   _,  "kg"),
    ("Gift tin",    "Printed sheet", 0.15,  _,  "kg"),
    ("Gift tin",    "Hinges",        2,     20, "pieces"),
    ("Mint tin",    "Tinplate",      0.02,  _,  "kg"),
    ("Paint pail",  "Tinplate",      0.45,  _,  "kg"),
    ("Paint pail",  "Handles",       1,     30, "pieces"),
)

_STOCK = (
    ("Tinplate",      9000,  "kg"),
    ("Printed sheet", 2600,  "kg"),
    ("Peel-off ends", 22000, "pieces"),
    ("Hinges",        24000, "pieces"),
    ("Handles",       5000,  "pieces"),
)

# No handles are on order, and the last pails need them.
_DELIVERIES = (
    ("Tinplate",      8000,  _april(12),     "kg"),
    ("Printed sheet", 3500,  _april(14, 10), "kg"),
    ("Peel-off ends", 30000, _april(15),     "pieces"),
)

_ORDER_HEADERS = ("Order", "Customer", "Product", "Quantity", "Deadline", "Priority")
_ORDERS = (
    ("T-501", "Tea merchant",   "Tea caddy",   9000,  _april(6),      _),
    ("T-502", "Sweet maker",    "Mint tin",    18000, _april(6),      _),
    ("T-503", "Bakery",         "Biscuit tin", 4000,  _april(6),      2),
    ("T-504", "Coffee roaster", "Coffee tin",  10000, _april(7, 12),  2),
    ("T-505", "Candle maker",   "Candle tin",  14000, _april(7, 6),   _),
    ("T-506", "Paint works",    "Paint pail",  2400,  _april(7),      _),
    ("T-507", "Gift shop",      "Gift tin",    3000,  _april(8),      _),
    ("T-508", "Tea merchant",   "Tea caddy",   12000, _april(8),      _),
    ("T-509", "Sweet maker",    "Mint tin",    24000, _april(9, 6),   _),
    ("T-510", "Coffee roaster", "Coffee tin",  11000, _april(9),      2),
    ("T-511", "Bakery",         "Biscuit tin", 5000,  _april(9, 6),   2),
    ("T-512", "Candle maker",   "Candle tin",  16000, _april(9, 12),  _),
    ("T-513", "Paint works",    "Paint pail",  2500,  _april(12),     _),
    ("T-514", "Museum shop",    "Gift tin",    2000,  _april(12),     _),
    ("T-515", "Hotel chain",    "Tea caddy",   8000,  _april(13),     _),
    ("T-516", "Bakery",         "Biscuit tin", 4500,  _april(13),     2),
    ("T-517", "Chemist",        "Mint tin",    20000, _april(13),     _),
    ("T-518", "Coffee roaster", "Coffee tin",  9000,  _april(14),     2),
    ("T-519", "Candle maker",   "Candle tin",  18000, _april(14, 12), _),
    ("T-520", "Tea merchant",   "Tea caddy",   14000, _april(15),     _),
    ("T-521", "Gift shop",      "Gift tin",    3500,  _april(19),     _),
    ("T-522", "Sweet maker",    "Mint tin",    30000, _april(16),     _),
    ("T-523", "Farm shop",      "Coffee tin",  6000,  _april(19),     _),
    ("T-524", "Bakery",         "Biscuit tin", 6000,  _april(20),     2),
    ("T-525", "Candle maker",   "Candle tin",  12000, _april(20),     _),
    ("T-526", "Paint works",    "Paint pail",  3000,  _april(22),     _),
    ("T-527", "Hotel chain",    "Tea caddy",   10000, _april(21),     _),
    ("T-528", "Coffee roaster", "Coffee tin",  12000, _april(22),     2),
    ("T-529", "Museum shop",    "Gift tin",    2500,  _april(23),     _),
    ("T-530", "Chemist",        "Mint tin",    22000, _april(23),     _),
)

_SHIFTS = (
    ("Mon-Fri", dt.time(6), dt.time(6),      _),
    ("Mon-Fri", dt.time(6), dt.time(16),     "Operators"),
    ("Mon-Fri", dt.time(16), dt.time(2),     "Operators"),
    ("Mon-Fri", dt.time(7), dt.time(15),     "Setter"),
    ("Mon-Fri", dt.time(8), dt.time(16, 30), "Packers"),
)

_EXCEPTIONS = (
    ("Setter",  _april(8),      _april(8),      "closed"),
    ("Packers", _april(20, 16), _april(20, 20), "open"),
)
# fmt: on


def crews() -> Contents:
    return Contents(
        about="The figures are an example: an invented maker of tins in April 2027. Its one setter "
        "works days, and is away on the 8th.",
        money="money",
        cells={
            **NEUTRAL,
            "StartDate": _april(5),
            "Now": _april(5, 6),
            "ChangeoverHours": 0.5,
            "FamilyChangeoverHours": 0.25,
            "LeadDays": 14,
        },
        tables={
            "Orders": table(_ORDER_HEADERS, _ORDERS),
            "Products": table(("Product", "Family", "Tool"), _ITEMS),
            "Lines": table(_LINE_HEADERS, _LINES),
            "Routes": table(_ROUTE_HEADERS, _ROUTES),
            "Crews": table(("Crew", "Size"), [("Operators", 2), ("Setter", 1), ("Packers", 3)]),
            "Tools": table(("Tool", "Count"), [("Round die", 2)]),
            "Components": table(("Product", "Component", "Per piece", "Step", "Unit"), _COMPONENTS),
            "Stock": table(("Component", "Quantity", "Unit"), _STOCK),
            "Deliveries": table(("Component", "Quantity", "Date", "Unit"), _DELIVERIES),
            "Shifts": table(("Weekday", "From", "To", "Line"), _SHIFTS),
            "Exceptions": table(("Line", "From", "To", "Kind"), _EXCEPTIONS),
        },
    )
