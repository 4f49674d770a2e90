"""A plant of any size, with a plan typed in, so that no search is needed."""

import datetime as dt

from tests.xl.books import make_book

LINES = ["Saw", "Press", "Oven"]


def genes(count):
    return [(f"O{n}", LINES[n % 3]) for n in range(count)]


def plant(path, count, **cells):
    products = [["Product", "Rate", "Family"], *([f"P{n}", 50, f"F{n % 4}"] for n in range(9))]
    due = (dt.date(2027, 3, 1) + dt.timedelta(n // 40) for n in range(count))
    orders = [[f"O{n}", f"P{n % 9}", 100 + n % 50, day, f"C{n % 7}"] for n, day in enumerate(due)]
    tables = {
        "Orders": [["Order", "Product", "Quantity", "Deadline", "Customer"], *orders],
        "Lines": [["Line"], *([line] for line in LINES)],
        "Shifts": [["Weekday", "From", "To"], ["Mon-Fri", dt.time(6), dt.time(22)]],
        "Chromosome": [[f"{job}@{line}"] for job, line in genes(count)],
    }
    given = dict.fromkeys(("LabourAvailable", "MaterialAvailable", "CapitalAvailable", "Slots"))
    given |= {"MinDistinct": None, "ReturnAfterDays": None}
    given |= {"StartDate": dt.date(2027, 3, 1), "Generations": 2, "Population": 6, "RiskRuns": 20}
    return make_book(path, products, given | cells, tables)
