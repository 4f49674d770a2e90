"""An invented paint maker with one filling line: orders, stock, lots and quotes.

The files in the project's `examples` folder are the same tables, as a business system exports them.
"""

import datetime as dt

from pcsched_xl.template.contents import Contents, table

_: None = None  # a blank cell

# fmt: off
_ITEM_HEADERS = ("Product", "Description", "Family", "Rate", "Cost", "Price", "On hand", "Lot size")
_ITEMS = (
    ("WH-MATT",  "Matt white, 5 l",        "White", 420, 7.10,  11.90, 900, 3000),
    ("WH-SILK",  "Silk white, 5 l",        "White", 380, 7.85,  13.20, 250, 3000),
    ("WH-PRIME", "Primer, 2.5 l",          "White", 520, 3.90,  6.40,  0,   3000),
    ("PA-CREAM", "Cream, 2.5 l",           "Pale",  450, 4.60,  8.75,  300, 2500),
    ("PA-SAGE",  "Sage green, 2.5 l",      "Pale",  450, 4.85,  9.10,  0,   2500),
    ("PA-SKY",   "Sky blue, 2.5 l",        "Pale",  450, 4.80,  9.10,  120, 2500),
    ("DP-NAVY",  "Navy, 2.5 l",            "Deep",  300, 6.70,  12.60, 0,   2000),
    ("DP-BRICK", "Brick red, 5 l",         "Deep",  240, 10.40, 17.80, 0,   2000),
    ("DP-BLACK", "Black gloss, 1 l",       "Deep",  600, 2.95,  5.60,  400, _),
)

# The last five quotes lose money but earn goodwill, which gives Frontier its trade-off.
_ORDER_HEADERS = ("Order", "Customer", "Product", "Quantity", "Deadline", "Firm", "Price")
_ORDERS = (
    ("2701", "Trade counter",   "WH-MATT",  2400, 2,  True,  _),
    ("2702", "House builder",   "PA-CREAM", 1800, 3,  True,  _),
    ("2703", "Farm supplies",   "DP-BRICK", 960,  3,  True,  _),
    ("2704", "DIY chain",       "WH-SILK",  2100, 4,  True,  12.40),
    ("2705", "Online shop",     "DP-BLACK", 360,  4,  True,  _),
    ("2706", "Online shop",     "PA-SAGE",  900,  5,  True,  _),
    ("2707", "Boatyard",        "DP-NAVY",  1200, 5,  True,  _),
    ("2708", "House builder",   "WH-PRIME", 4200, 9,  True,  _),
    ("2709", "DIY chain",       "WH-MATT",  6600, 10, True,  11.20),
    ("2710", "Trade counter",   "PA-SKY",   1500, 10, True,  _),
    ("2711", "Farm supplies",   "DP-BLACK", 2400, 11, True,  _),
    ("2712", "DIY chain",       "PA-SAGE",  3000, 12, True,  8.60),
    ("2713", "Trade counter",   "WH-SILK",  1500, 15, True,  _),
    ("2714", "Boatyard",        "DP-NAVY",  1800, 16, True,  _),
    ("2715", "House builder",   "PA-CREAM", 2700, 17, True,  _),
    ("2716", "Farm supplies",   "DP-BRICK", 1440, 19, True,  _),
    ("Q-81", "Hotel group",     "PA-SKY",   2400, 12, False, _),
    ("Q-82", "Export agent",    "WH-MATT",  3600, 18, False, 9.80),
    ("Q-83", "School",          "PA-CREAM", 600,  9,  False, 4.60),
    ("Q-84", "Theatre",         "DP-BLACK", 900,  8,  False, 2.70),
    ("Q-85", "Sports club",     "DP-NAVY",  450,  11, False, 5.50),
    ("Q-86", "Housing charity", "WH-SILK",  720,  16, False, 6.00),
    ("Q-87", "Village hall",    "DP-BRICK", 480,  17, False, 6.50),
)

# Going darker is a rinse. Going lighter is a full wash.
_WASHES = (
    ("White", "Pale", 0.5), ("White", "Deep", 0.5), ("Pale", "Deep", 0.5),
    ("Pale", "White", 1.5), ("Deep", "Pale", 2.0), ("Deep", "White", 3.0),
    ("White", "White", 0.25), ("Pale", "Pale", 0.75), ("Deep", "Deep", 1.0),
)
# fmt: on


def orders() -> Contents:
    book = table(_ORDER_HEADERS, _ORDERS)
    book["Deadline"] = [dt.date(2027, 3, day) for day in book["Deadline"]]
    shifts = [
        (day, dt.time(7), dt.time(16)) for day in ("Monday", "Tuesday", "Wednesday", "Thursday")
    ]
    return Contents(
        about="The figures are an example: an invented paint maker in March 2027. "
        "Quantities are tins.",
        money="£",
        cells={
            "StartDate": dt.date(2027, 3, 1),
            "ChangeoverHours": 1,
            "RunningCostPerHour": 160,
            "LatePenaltyPerDay": 0.02,
            "SatisfactionPoints": 1500,
            "SatisfactionLossPerDay": 300,
            "ProfitWeight": 0.6,
        },
        tables={
            "Orders": book,
            "Products": table(_ITEM_HEADERS, _ITEMS),
            "Changeovers": table(("From", "To", "Hours"), _WASHES),
            "Shifts": table(
                ("Weekday", "From", "To"), [*shifts, ("Friday", dt.time(7), dt.time(13))]
            ),
        },
    )
