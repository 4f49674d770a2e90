"""Warnings where units look mixed. PCSched converts nothing: it cannot know which side is wrong."""

import re
from collections.abc import Mapping

from pcsched import Problem
from pcsched.wording import figure
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import unit_of
from pcsched_xl.reading.parsing.numbers import currency_of, is_currency
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.products.table import ProductTable

_FOREIGN_UNITS = {
    "Labour": (r"min(ute)?s?|s|sec(ond)?s?|d|days?", "hours"),
    "Deadline": (r"h|hrs?|hours?|w|wks?|weeks?|months?", "days"),
    "Release": (r"h|hrs?|hours?|w|wks?|weeks?|months?", "days"),
    "Return after": (r"h|hrs?|hours?|w|wks?|weeks?|months?", "days"),
    "Material": (r"g|grams?|t|tons?|tonnes?|lbs?", "the unit of MaterialAvailable"),
}
_SIGNS = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "$k": "k$", "€k": "k€", "£k": "k£"}
_SAME_MONEY = "Costs, prices, working capital and the running cost must all be in the same money."


def check_scales(
    problem: Problem, table: ProductTable, places: Mapping[str, Place], findings: Findings
) -> None:
    products = problem.products
    price, cost, labour = (products[name].astype(float) for name in ("Price", "Cost", "Labour"))
    running = problem.running_cost_per_hour * labour
    priced = price > 0
    if priced.any() and (running > price)[priced].mean() > 0.5:
        findings.warn(
            places["RunningCostPerHour"],
            f"At {figure(problem.running_cost_per_hour)} an hour, running the line costs more than "
            f"most products sell for. {_SAME_MONEY} With prices in thousands, 200 is typed as 0.2.",
        )
    if priced.any() and (cost > price)[priced].mean() > 0.9:
        message = f"Nearly every product costs more than it sells for. {_SAME_MONEY}"
        findings.warn(table.place(None, "Cost"), message)
    limits = (
        ("CapitalAvailable", problem.capital_available, cost),
        ("MaterialAvailable", problem.material_available, products["Material"].astype(float)),
        ("LabourAvailable", problem.labour_available, labour),
    )
    for name, available, use in limits:
        if available and (use > available).mean() > 0.9:
            message = (
                f"{name} is {figure(available)}, less than one unit of nearly any product needs. "
                "Check that both are in the same unit."
            )
            findings.warn(places[name], message)
    spend = (cost + running).max()
    if problem.capital_available and 0 < spend * 10_000 < problem.capital_available < 1e7:
        message = f"CapitalAvailable would pay for over 10,000 of any product. {_SAME_MONEY}"
        findings.warn(places["CapitalAvailable"], message)


def check_header_units(table: ProductTable, findings: Findings) -> None:
    """A unit in a header changes nothing, so say where it names another than the one used."""
    header, columns = table.grid.rows[table.layout.row], table.layout.columns
    for name, (units, used) in _FOREIGN_UNITS.items():
        if name in columns and re.fullmatch(units, unit_of(header[columns[name]])):
            message = f"The column {quote(header[columns[name]])} is read as {used}."
            findings.warn(table.place(None, name), f"{message} Convert it if it is not.")
    if "Late penalty" in columns and "%" in str(header[columns["Late penalty"]]):
        _check_percent(table, findings)
    currencies: dict[str, Place] = {}
    for name in {"Cost", "Price"} & set(columns):
        if is_currency(unit := unit_of(header[columns[name]])):
            currencies.setdefault(_SIGNS.get(unit, unit), table.place(None, name))
        for index, row in enumerate(table.rows):
            if (sign := currency_of(table.grid.rows[row][columns[name]])) is not None:
                currencies.setdefault(_SIGNS.get(sign, sign), table.place(index, name))
    if len(currencies) > 1:
        one, other = sorted(currencies)[:2]
        message = f"The table has money in both {one.upper()} and {other.upper()}. {_SAME_MONEY}"
        findings.warn(currencies[other], message)


def _check_percent(table: ProductTable, findings: Findings) -> None:
    at = table.layout.columns["Late penalty"]
    formats = table.grid.number_formats(table.rows, at)
    for index, (row, code) in enumerate(zip(table.rows, formats, strict=True)):
        share = table.columns["Late penalty"][index]
        if share and share <= 1 and "%" not in f"{table.grid.rows[row][at]}{code}":
            message = (
                f"Late penalty {quote(share)} was read as {share * 100:g}% of the price per day. "
                f"For {share:g}%, type the % sign."
            )
            findings.warn(table.place(index, "Late penalty"), message)
            return
