"""A whole column of days and dates: its codes and fillers, and the values that are implausible."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcsched.model.values import Field, Kind
from pcsched_xl.reading.parsing import codes, dates
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import is_blank, quote

ENDS = ("Deadline", "To")  # these take the last day of a week; the others its first
_YEAR = 366


class Remark(NamedTuple):
    """What to say of the value at a position in the column, after the name of its cell."""

    at: int
    words: str
    is_fault: bool = False


def decoded(
    raw: Sequence[object], field: Field, style: Style
) -> tuple[list[object], Remark | None]:
    """The column with blanks for its fillers, and dates for the codes that it settles."""
    among_dates = any(dates.looks_like_date(v) and not codes.is_filler(v, True) for v in raw)
    values = [None if codes.is_filler(value, among_dates) else value for value in raw]
    coded = {at: code for at, value in enumerate(values) if (code := codes.code_of(value))}
    distinct = list(dict.fromkeys(coded.values()))
    found = codes.readings(distinct, style.start, style.in_1904)
    if not found:  # a date that has lost its format can be told without the rest of its column
        coded = {
            at: code
            for at, code in coded.items()
            if code[0].isdigit() and dates.is_serial(float(code))
        }
        distinct = list(dict.fromkeys(coded.values()))
        found = codes.readings(distinct, style.start, style.in_1904)
    if field.kind is Kind.DATE:
        found = [reading for reading in found if reading.spans[0][0] == reading.spans[0][1]]
    found = [reading for reading in found if reading.name.endswith(style.period or "?")] or found
    if not found:
        return values, None
    first, end = next(iter(coded)), field.name in ENDS
    typed = f"is {quote(raw[first])}"
    either = " or ".join(f"{quote(each.spans[0][end])} ({each.name})" for each in found)
    is_plain = all(code.isdigit() and dates.is_compact_date(int(code)) for code in distinct)
    if not (style.dated or is_plain or field.kind is Kind.DATE or distinct[0][0].isalpha()):
        advice = f"If it stands for {either}, fill in StartDate."
        return values, Remark(first, f"{typed}, and was read as a day number. {advice}")
    days = dict(zip(distinct, (span[end] for span in found[0].spans), strict=True))
    if all(at in coded or v in (0, "0") or is_blank(v) for at, v in enumerate(values)):
        values = [None] * len(values)  # among codes, 0 is no date
    for at, code in coded.items():
        values[at] = days[code]
    if len(found) > 1:
        advice = "Type the dates of this column as 2027-03-31."
        return values, Remark(first, f"{typed}, which could be {either}. {advice}", True)
    if is_plain or (field.kind is Kind.DATE and dates.is_serial(float(distinct[0]))):
        return values, None
    return values, Remark(first, f"{typed}, and was read as {either}.")


def doubts(values: Sequence[object], field: Field, style: Style) -> Iterator[Remark]:
    """The clean values that can be used, but are hardly what the planner means."""
    numbers = [value for value in values if isinstance(value, float)]
    as_weeks = bool(numbers) and all(_is_short_week(number, style) for number in numbers)
    among_dates = any(isinstance(value, dt.date) for value in values)
    for at, value in enumerate(values):
        if isinstance(value, float):
            if as_weeks:
                year, week = divmod(int(value), 100)
                yield Remark(at, f"{_as_day(value)} For week {week} of 20{year}, type a date.")
            elif value > codes.FURTHEST_DAY:
                yield Remark(at, f"{_as_day(value)} If it stands for a date, type the date.")
            elif value == 0 and among_dates and len(set(numbers)) == 1 and field.name in ENDS:
                words = "is 0 among dates, and was read as day 0. For no date, clear the cell."
                yield Remark(at, words)
        elif isinstance(value, dt.date) and style.start and field.kind is not Kind.DATE:
            away = value.toordinal() - style.start.toordinal()
            if away > codes.FURTHEST_DAY or (away < -_YEAR and field.name == "Deadline"):
                side = "over ten years after" if away > 0 else "over a year before"
                yield Remark(at, f"is {quote(value)}, {side} StartDate. Check its year.")


def _as_day(number: float) -> str:
    return f"is {quote(number)}, and was read as a day number, {number / 365.25:,.0f} years away."


def _is_short_week(number: float, style: Style) -> bool:
    """Whether a number reads as 2708 does, for week 8 of 2027."""
    if not re.fullmatch(r"[2-3]\d(0[1-9]|[1-4]\d|5[0-3])", f"{number:g}"):
        return False
    return style.start is None or abs(2000 + number // 100 - style.start.year) <= 1
