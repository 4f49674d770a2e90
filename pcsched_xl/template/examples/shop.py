"""An invented sheet-metal shop: five machines, routes, a shared tool, and work under way."""

import datetime as dt

from pcsched_xl.template.contents import NEUTRAL, Contents, table

_: None = None  # a blank cell


def _march(day: int, hour: int | None = None) -> dt.date:
    return dt.date(2027, 3, day) if hour is None else dt.datetime(2027, 3, day, hour)


# fmt: off
_ITEMS = (
    ("Bracket",     "Mild steel", _),
    ("Shelf",       "Mild steel", _),
    ("Cabinet",     "Mild steel", "Box jig"),
    ("Tool chest",  "Mild steel", "Box jig"),
    ("Splashback",  "Stainless",  _),
    ("Sink frame",  "Stainless",  _),
    ("Vent cover",  "Aluminium",  _),
)

_LINES = (
    ("Laser",        "Shelf",   _),
    ("Big brake",    "Cabinet", _),
    ("Small brake",  _,         _),
    ("Welding",      _,         _march(1, 10)),
    ("Powder booth", _,         _),
)

# Pieces an hour, at each step and on each machine that can do it.
_ROUTES = {
    "Bracket":    ({"Laser": 300}, {"Big brake": 150, "Small brake": 200}, {"Powder booth": 400}),
    "Shelf":      ({"Laser": 80}, {"Big brake": 50, "Small brake": 35}, {"Powder booth": 90}),
    "Cabinet":    ({"Laser": 15}, {"Big brake": 10}, {"Welding": 6}, {"Powder booth": 16}),
    "Tool chest": ({"Laser": 20}, {"Big brake": 12, "Small brake": 9}, {"Welding": 8},
                   {"Powder booth": 20}),
    "Splashback": ({"Laser": 45}, {"Big brake": 40}),
    "Sink frame": ({"Laser": 25}, {"Big brake": 18, "Small brake": 15}, {"Welding": 5}),
    "Vent cover": ({"Laser": 120}, {"Small brake": 90}, {"Powder booth": 150}),
}

_ORDER_HEADERS = (
    "Order", "Customer", "Product", "Quantity", "Deadline", "Release", "Priority", "Step", "Done",
)
_ORDERS = (
    ("W-310", "Office fitter",  "Cabinet",    40,   _march(3),     _,         2, 20, 15),
    ("W-311", "Shop fitter",    "Shelf",      320,  _march(3),     _,         _, 10, 200),
    ("W-312", "Kitchen fitter", "Splashback", 120,  _march(2, 12), _,         3, _,  _),
    ("W-313", "Wholesaler",     "Bracket",    1500, _march(4),     _,         _, _,  _),
    ("W-314", "Kitchen fitter", "Sink frame", 80,   _march(5),     _,         2, _,  _),
    ("W-315", "Garage chain",   "Tool chest", 48,   _march(5),     _,         _, _,  _),
    ("W-316", "Heating firm",   "Vent cover", 600,  _march(5),     _,         _, _,  _),
    ("W-317", "Shop fitter",    "Shelf",      400,  _march(9),     _,         _, _,  _),
    ("W-318", "Office fitter",  "Cabinet",    36,   _march(11),    _,         2, _,  _),
    ("W-319", "Wholesaler",     "Bracket",    2000, _march(11),    _,         _, _,  _),
    ("W-320", "Hospital",       "Sink frame", 90,   _march(11),    _march(4), 3, _,  _),
    ("W-321", "Hospital",       "Splashback", 180,  _march(10),    _march(4), _, _,  _),
    ("W-322", "Heating firm",   "Vent cover", 750,  _march(12),    _,         _, _,  _),
    ("W-323", "Garage chain",   "Tool chest", 32,   _march(16),    _,         _, _,  _),
)

_SHIFTS = (
    ("Mon-Fri", dt.time(7), dt.time(15, 30), _),
    ("Mon-Fri", dt.time(6), dt.time(18),     "Laser"),
)

_EXCEPTIONS = (
    ("Laser",   _march(4, 6), _march(4, 13), "closed"),
    ("Welding", _march(6, 8), _march(6, 13), "open"),
)
# fmt: on


def shop() -> Contents:
    routes = [
        (product, 10 * step, line, rate)
        for product, steps in _ROUTES.items()
        for step, lines in enumerate(steps, 1)
        for line, rate in lines.items()
    ]
    return Contents(
        about="The figures are an example: an invented sheet-metal shop in March 2027.",
        money="money",
        cells={
            **NEUTRAL,
            "StartDate": _march(1),
            "Now": _march(1, 7),
            "ChangeoverHours": 0.75,
            "FamilyChangeoverHours": 0.25,
        },
        tables={
            "Orders": table(_ORDER_HEADERS, _ORDERS),
            "Products": table(("Product", "Family", "Tool"), _ITEMS),
            "Lines": table(("Line", "Set up for", "Free from"), _LINES),
            "Routes": table(("Product", "Step", "Line", "Rate"), routes),
            "Shifts": table(("Weekday", "From", "To", "Line"), _SHIFTS),
            "Exceptions": table(("Line", "From", "To", "Kind"), _EXCEPTIONS),
        },
    )
