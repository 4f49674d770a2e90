"""Warnings where figures look mixed or odd. PCSched cannot know which of them is wrong."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from pcsched import Problem
from pcsched.wording import figure, listed
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.shapes import STAFF
from pcsched_xl.reading.headers.words import header_key, unit_of
from pcsched_xl.reading.parsing.numbers import currency_of, is_currency
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.units import other_units

_SIGNS = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "$k": "k$", "€k": "k€", "£k": "k£"}
_PLAUSIBLE = {
    "Speed": (10, "a line runs {} times as fast", " times the normal speed. For 80%, type 0.8."),
    "Setup": (24, "a change takes {} hours", ". If these are minutes, put (min) in the header."),
    "Hours": (24, "a change takes {} hours", ". If these are minutes, put (min) in the header."),
}
_SAME_MONEY = "Costs, prices, working capital and the running cost must all be in the same money."


def check_scales(
    problem: Problem, table: Table, places: Mapping[str, Place], findings: Findings
) -> None:
    """Compare the product table's figures with each other, and with the limits."""
    products = problem.products
    if products.empty:
        return
    price, cost, labour = (products[name].astype(float) for name in ("Price", "Cost", "Labour"))
    if "Rate" in problem.products and problem.is_plant:
        labour = labour.fillna(1 / products["Rate"].astype(float))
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
    if (
        problem.orders is None
        and problem.capital_available
        and 0 < spend * 10_000 < problem.capital_available < 1e7
    ):
        message = f"CapitalAvailable would pay for over 10,000 of any product. {_SAME_MONEY}"
        findings.warn(places["CapitalAvailable"], message)


def check_figures(table: Table, findings: Findings) -> None:
    """Question what one table shows by itself: mixed money, bare percentages and odd figures."""
    layout, columns = table.layout, table.layout.columns
    for name, (most, meaning, advice) in _PLAUSIBLE.items():
        for row, value in enumerate(table.columns.get(name, ())):
            if value and value > most:
                at = table.positions[name]
                if layout.is_ours(at) or layout.is_confirmed(at):
                    findings.warn(table.place(row, name), f"{name} is {figure(value)}{advice}")
                else:
                    text = f"By {quote(layout.name(at))}, {meaning.format(figure(value))}. Does it?"
                    answers = other_units(name, layout.shape.name)
                    findings.ask(layout.question(at, text, *answers, is_grave=True))
                break
    if {"Total hours", "Setup"} <= columns.keys() and not layout.read_as(columns["Total hours"]):
        key = header_key(title := layout.title(columns["Total hours"]))
        if "total" in key and key != "totalhours":
            text = f"Setup is added to {quote(title)}. If that includes it, only carry this column."
            findings.ask(layout.question(columns["Setup"], text, "Carry"))
    if layout.shape.name == "Orders":
        _check_orders(table, findings)
    elif layout.shape.name == "Exceptions":
        _check_midnights(table, findings)
    if "Late penalty" in columns and "%" in str(layout.title(columns["Late penalty"])):
        _check_percent(table, findings)
    currencies: dict[str, Place] = {}
    for name in {"Cost", "Price"} & set(columns):
        if is_currency(unit := unit_of(layout.title(columns[name]))):
            currencies.setdefault(_SIGNS.get(unit, unit), table.place(None, name))
        for index, row in enumerate(table.rows):
            if (sign := currency_of(table.layout.grid.rows[row][columns[name]])) is not None:
                currencies.setdefault(_SIGNS.get(sign, sign), table.place(index, name))
    if len(currencies) > 1:
        one, other = sorted(currencies)[:2]
        message = f"The table has money in both {one.upper()} and {other.upper()}. {_SAME_MONEY}"
        findings.warn(currencies[other], message)


def point_out_new_columns(table: Table, findings: Findings) -> None:
    """An older workbook may have a column of its own, under a name that has since got a meaning."""
    layout = table.layout
    used = [
        name
        for name, at in layout.columns.items()
        if layout.shape.is_new(name)
        and any(table.column(name))
        and not layout.read_as(at)
        and name not in STAFF  # the library says that these are not used
    ]
    if used:
        findings.warn(
            table.place(None, used[0]),
            f"{layout.shape.name} has the column{'s' * (len(used) > 1)} {listed(used)}, which "
            "PCSched now reads. Rename any that is something of your own.",
        )


def _check_orders(table: Table, findings: Findings) -> None:
    layout = table.layout

    def cells(at: int) -> list[str]:
        return [str(layout.grid.rows[row][at] or "").strip().casefold() for row in table.rows]

    if "Firm" in layout.found and set(cells(layout.columns["Firm"])) == {"x", ""}:
        message = "A blank in Firm means yes, as an x does. Type no for each quote."
        findings.warn(table.place(None, "Firm"), message)
    if layout.is_net and any(table.columns.get("Done", ())):
        title = quote(layout.title(layout.columns["Quantity"]))
        text = f"Done comes off {title}. If that is already what is left, only carry this column."
        findings.ask(layout.question(layout.columns["Done"], text, "Carry", is_grave=True))
    made = [done == 1 < (asked or 0) for done, asked in table.values("Done", "Quantity") if done]
    at = layout.columns.get("Done", 0)
    if made and all(made) and layout.is_fresh(at) and not layout.is_ours(at):
        text = f"{quote(layout.name(at))} was taken as the pieces made. Does 1 mean all of them?"
        findings.ask(replace(layout.question(at, text, is_grave=True), leave_out=("1",)))


def _check_midnights(table: Table, findings: Findings) -> None:
    """An exception from 18:00 to 0:00 next day would take in all of that day."""
    ends = zip(table.columns.get("From", ()), table.columns.get("To", ()), strict=False)
    for row, (first, last) in enumerate(ends):
        if isinstance(first, dt.datetime) and type(last) is dt.date and last > first.date():
            message = (
                f"This exception runs to the end of {quote(last)}. "
                "To end it as that day begins, type 23:59 of the day before."
            )
            findings.warn(table.place(row, "To"), message)


def _check_percent(table: Table, findings: Findings) -> None:
    at = table.layout.columns["Late penalty"]
    formats = table.layout.grid.number_formats(table.rows, at)
    for index, (row, code) in enumerate(zip(table.rows, formats, strict=True)):
        share = table.columns["Late penalty"][index]
        if share and share <= 1 and "%" not in f"{table.layout.grid.rows[row][at]}{code}":
            message = (
                f"Late penalty {quote(share)} was read as {share * 100:g}% of the price per day. "
                f"For {share:g}%, type the % sign."
            )
            findings.warn(table.place(index, "Late penalty"), message)
            return
