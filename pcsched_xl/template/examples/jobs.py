"""An invented gear shop: set-ups, waits, outside work, groups, and work under way."""

import datetime as dt

from pcsched_xl.template.contents import NEUTRAL, Contents, table

_: None = None  # a blank cell


def _march(day: int) -> dt.date:
    return dt.date(2027, 3, day)


# fmt: off
_LINES = (
    ("Band saw",   _,         _),
    ("Lathe",      _,         2),
    ("Old hobber", "Hobbing", _),
    ("CNC hobber", "Hobbing", _),
    ("Grinder",    _,         _),
    ("Bench",      _,         _),
)

_ROUTE_HEADERS = (
    "Product", "Order", "Step", "Description", "Line", "Setup", "Labour", "Total hours", "Wait",
)
_ROUTES = (
    ("Spur gear",   _,      10, "Cut blanks",      "Band saw",   0.25, 0.03, _,   _),
    ("Spur gear",   _,      20, "Turn and bore",   "Lathe",      1,    0.12, _,   _),
    ("Spur gear",   _,      30, "Cut teeth",       "Hobbing",    1.5,  0.15, _,   _),
    ("Spur gear",   _,      40, "Harden, outside", _,            _,    _,    _,   72),
    ("Spur gear",   _,      50, "Grind bore",      "Grinder",    0.75, 0.06, _,   _),
    ("Worm shaft",  _,      10, "Cut bar",         "Band saw",   0.25, 0.05, _,   _),
    ("Worm shaft",  _,      20, "Turn",            "Lathe",      1.5,  0.3,  _,   _),
    ("Worm shaft",  _,      30, "Cut thread",      "CNC hobber", 2,    0.2,  _,   _),
    ("Worm shaft",  _,      40, "Grind journals",  "Grinder",    1,    0.15, _,   _),
    ("Belt pulley", _,      10, "Turn",            "Lathe",      0.75, 0.1,  _,   _),
    ("Belt pulley", _,      20, "Paint, then dry", "Bench",      _,    0.04, _,   16),
    ("Belt pulley", _,      30, "Fit bush, pack",  "Bench",      _,    0.03, _,   _),
    (_,             "J-57", 10, "Turn new rim",    "Lathe",      2,    _,    5,   _),
    (_,             "J-57", 20, "Cut teeth",       "Old hobber", 2.5,  _,    6.5, _),
    (_,             "J-57", 30, "Shrink on, cool", "Bench",      _,    _,    2,   4),
)

_ORDER_HEADERS = (
    "Order", "Customer", "Product", "Quantity", "Deadline", "Step", "Done", "Running on", "Hold",
    "Total hours", "Setup", "Lines",
)
_ORDERS = (
    ("J-51", "Conveyor maker", "Spur gear",   60,  _march(9),  30, 20, "CNC hobber", _,    _, _, _),
    ("J-52", "Lift service",   "Worm shaft",  24,  _march(5),  20, 6,  "Lathe 1",    _,    _, _, _),
    ("J-53", "Farm supplier",  "Belt pulley", 80,  _march(5),  _,  _,  _,            _,    _, _, _),
    ("J-54", "Conveyor maker", "Spur gear",   40,  _march(12), _,  _,  _,            _,    _, _, _),
    ("J-55", "Winch builder",  "Worm shaft",  30,  _march(11), _,  _,  _,            _,    _, _, _),
    ("J-56", "Farm supplier",  "Belt pulley", 120, _march(12), _,  _,  _,            True, _, _, _),
    ("J-57", "Flour mill",     _,             _,   _march(4),  _,  _,  _,            _,    _, _, _),
    ("J-58", "Print works",    _,             4,   _march(3),  _,  _,  _,            _,    3, 1,
     "Grinder"),
    ("J-59", "Winch builder",  "Spur gear",   50,  _march(16), _,  _,  _,            _,    _, _, _),
)
# fmt: on


def jobs() -> Contents:
    return Contents(
        about="The figures are an example: an invented gear shop in March 2027.",
        money="money",
        cells={**NEUTRAL, "StartDate": _march(1), "Now": dt.datetime(2027, 3, 1, 7, 30)},
        tables={
            "Orders": table(_ORDER_HEADERS, _ORDERS),
            "Products": table(["Product"], [["Spur gear"], ["Worm shaft"], ["Belt pulley"]]),
            "Lines": table(("Line", "Group", "Count"), _LINES),
            "Routes": table(_ROUTE_HEADERS, _ROUTES),
            "Shifts": table(("Weekday", "From", "To"), [("Mon-Fri", dt.time(7, 30), dt.time(16))]),
        },
    )
