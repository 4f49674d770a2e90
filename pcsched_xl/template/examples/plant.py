"""An invented sauce kitchen with one cooking and filling line. It uses every rule for units."""

# ruff: noqa: E501

import datetime as dt

from pcsched_xl.template.contents import Contents, table


def _march(day: int) -> dt.date:
    return dt.date(2027, 3, day)


# fmt: off
_HEADERS = (
    "Product", "Cost (£)", "Price (£)", "Labour (h)", "Deadline (day)", "Material (kg)",
    "Min units", "Max units", "Release (day)", "Late penalty (of price per day)",
    "Return after (days)", "Family", "After", "Jars", "Chiller pallets",
)
_: None = None  # a blank cell
_PRODUCTS = (
    ("Tomato base",          380,  760, 3,   _march(5),  520, 2, 3, _,          _,    _, "Tomato",  _,             0,    2),
    ("Ketchup",              610, 1390, 4,   _march(12), 450, 3, 6, _,          _,    _, "Tomato",  "Tomato base", 1200, 0),
    ("Ketchup for export",   640, 1520, 4.5, _march(24), 450, 2, 4, _march(15), 0.08, 3, "Tomato",  "Tomato base", 1200, 0),
    ("Pizza sauce",          520, 1120, 3.5, _march(19), 480, _, 5, _,          _,    _, "Tomato",  "Tomato base", 900,  0),
    ("Chilli paste",         450,  900, 2.5, _march(10), 180, _, 2, _,          _,    _, "Chilli",  _,             0,    1),
    ("Barbecue sauce",       690, 1610, 5,   _march(23), 430, 1, 4, _,          _,    _, "Chilli",  "Tomato base, Chilli paste", 1100, 0),
    ("Hot sauce",            560, 1480, 4,   _march(17), 260, _, 3, _,          _,    _, "Chilli",  "Chilli paste", 1600, 0),
    ("Mayonnaise",           820, 1690, 4,   _march(9),  400, 2, 4, _,          0.1,  2, "Egg",     _,             1000, 2),
    ("Garlic mayonnaise",    870, 1840, 4.5, _march(18), 400, _, 3, _march(8),  0.1,  2, "Egg",     _,             1000, 2),
    ("Tartare sauce",        760, 1450, 4,   _march(25), 350, _, 2, _march(15), 0.1,  2, "Egg",     _,             1100, 2),
    ("Wholegrain mustard",   540, 1310, 5.5, _march(16), 300, 1, 3, _,          _,    _, "Mustard", _,             1500, 0),
    ("Honey mustard",        730, 1500, 5,   _march(31), 320, _, 3, _,          _,    _, "Mustard", _,             1400, 0),
    ("Apple chutney",        470, 1180, 7,   _,          500, _, 4, _,          _,    _, "Chutney", _,             1300, 0),
    ("Mango chutney",        790, 1760, 6.5, _march(31), 480, 1, 3, _march(22), _,    _, "Chutney", _,             1300, 0),
)

# The wash is longest after egg and mustard, which are allergens.
_FAMILIES =    ("Tomato", "Chilli", "Egg", "Mustard", "Chutney")
_CHANGEOVERS = (
    ("Start",   0.5,      0.5,      1,     0.5,       0.5),
    ("Tomato",  0.25,     0.5,      1.5,   1,         1),
    ("Chilli",  2,        0.5,      2,     1.5,       2),
    ("Egg",     3,        3,        0.5,   3,         3),
    ("Mustard", 2.5,      2.5,      1.5,   0.5,       2.5),
    ("Chutney", 1,        1,        1.5,   1,         0.5),
)
# fmt: on

_SHIFTS = (
    ("Monday", dt.time(7), dt.time(15, 30)),
    ("Tuesday", dt.time(7), dt.time(15, 30)),
    ("Wednesday", dt.time(7), dt.time(15, 30)),
    ("Wednesday", dt.time(18), dt.time(2)),
    ("Thursday", dt.time(7), dt.time(15, 30)),
    ("Friday", dt.time(7), dt.time(13)),
)

_SAMPLE = {
    "Tomato base": 2,
    "Ketchup": 3,
    "Chilli paste": 1,
    "Mayonnaise": 2,
    "Wholegrain mustard": 1,
    "Barbecue sauce": 1,
    "Ketchup for export": 2,
    "Mango chutney": 1,
}


def plant() -> Contents:
    return Contents(
        about="The figures are an example: an invented sauce kitchen in March 2027. "
        "One unit is one batch.",
        money="£",
        shop=False,
        cells={
            "LabourAvailable": 170,
            "MaterialAvailable": 14_000,
            "CapitalAvailable": 30_000,
            "MinDistinct": 8,
            "ReturnAfterDays": 7,
            "ChangeoverHours": 1,
            "RunningCostPerHour": 45,
            "LatePenaltyPerDay": 0.02,
            "SatisfactionPoints": 100,
            "SatisfactionLossPerDay": 20,
            "ProfitWeight": 0.8,
            "Slots": 45,
            "WholeDays": True,
            "AllowReturns": False,
            "StartDate": _march(1),
            "LabourVariation": 0.08,
            "BreakdownEveryHours": 60,
            "BreakdownHours": 1.5,
        },
        tables={
            "Products": table(_HEADERS, _PRODUCTS),
            "Changeovers": table(("From", *_FAMILIES), _CHANGEOVERS),
            "Resources": table(
                ("Resource", "Available"), [("Jars", 36_000), ("Chiller pallets", 20)]
            ),
            "Frozen": table(["Product"], [["Tomato base"], ["Tomato base"], ["Ketchup"]]),
            "Shifts": table(("Weekday", "From", "To"), _SHIFTS),
            "Holidays": table(["Date"], [[_march(26)], [_march(29)]]),
        },
        sample=[product for product, units in _SAMPLE.items() for _unit in range(units)],
        sample_about="little more than the firm orders",
    )
