"""How a field appears to the planner: its unit, its explanation, its format and its validation."""

import datetime as dt
from typing import Any

from pcsched.model.values import LARGEST, Field, Kind
from pcsched_xl.template.page import DATE_FORMAT, INDENT, INPUT, RIGHT, TEXT, Style

_STYLES: dict[Kind, Style] = {
    Kind.SHARE: RIGHT | {"num_format": "0.0%"},
    Kind.DATE: RIGHT | {"num_format": DATE_FORMAT},
    Kind.TEXT: TEXT | INDENT,
    Kind.NAMES: TEXT | INDENT,
}


def unit(field: Field, money: str) -> str:
    return field.unit.replace("money", money)


def explanation(field: Field) -> str:
    return f"{field.help} Blank: {field.blank}." if field.blank else field.help


def style(field: Field) -> Style:
    # Other kinds stay General, so that Excel shows a typed date or 1:30 as one.
    return INPUT | _STYLES.get(field.kind, RIGHT)


def validation(field: Field) -> dict[str, Any] | None:
    """XlsxWriter's options for the check that Excel makes while the planner types."""
    match field.kind:
        case Kind.TEXT | Kind.NAMES:
            return None
        case Kind.FLAG:
            return one_of(field.label, ("TRUE", "FALSE"))
        case Kind.CHOICE:
            return one_of(field.label, field.choices)
        case Kind.DATE:
            return a_date(field.label)
    what = {Kind.COUNT: "a whole number"}
    what |= dict.fromkeys((Kind.DAY, Kind.MOMENT), "a date or a day number")
    rule: dict[str, Any] = {"validate": "integer" if field.kind is Kind.COUNT else "decimal"}
    if field.high == LARGEST:
        rule |= {"criteria": ">" if field.positive else ">=", "value": field.low}
        allowed = f"above {field.low:g}" if field.positive else f"{field.low:g} or more"
    else:
        rule |= {"criteria": "between", "minimum": field.low, "maximum": field.high}
        shown = ".0%" if field.kind is Kind.SHARE else ",.10g"
        allowed = f"from {field.low:{shown}} to {field.high:{shown}}"
    return rule | _message(field.label, f"Type {what.get(field.kind, 'a number')}, {allowed}.")


def one_of(label: str, choices: tuple[str, ...]) -> dict[str, Any]:
    rule = {"validate": "list", "source": list(choices)}
    return rule | _message(label, f"Choose one of: {', '.join(choices)}.")


def a_date(label: str) -> dict[str, Any]:
    rule = {"validate": "date", "criteria": ">=", "value": dt.date(1950, 1, 1)}
    return rule | _message(label, "Type a date.")


def an_amount(label: str) -> dict[str, Any]:
    rule = {"validate": "decimal", "criteria": ">=", "value": 0}
    return rule | _message(label, "Type a number, 0 or more.")


def a_time(label: str) -> dict[str, Any]:
    rule = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 24}
    return rule | _message(label, "Type a time of day, such as 6:30.")


def _message(title: str, message: str) -> dict[str, Any]:
    return {"error_title": title[:32], "error_message": message}  # Excel's limit for a title
