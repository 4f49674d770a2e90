"""Units in headers. Seconds, minutes, days, rates and prices by the thousand are converted."""

import re
from dataclasses import replace
from typing import Any

from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Question
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout, how_to_read
from pcsched_xl.reading.headers.rules import Rule
from pcsched_xl.reading.headers.shapes import WIDEST, guess
from pcsched_xl.reading.headers.words import (
    TIME_NAMES,
    TIMES,
    goods_of,
    header_key,
    per_many,
    per_time,
    split_factor,
    time_unit,
    unit_of,
    words_of,
)
from pcsched_xl.reading.parsing.days import ENDS
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.parsing.values import ANY_UNIT

_NOT_DAYS = (r"h|hrs?|hours?|w|wks?|weeks?|months?", "days")
_DAYS = r"(?:calendar )?(?:d|days?)"
_FOREIGN = {
    **dict.fromkeys(["Labour", "Hours", "Total hours", "Setup"], (r"d|days?|shifts?", "hours")),
    "Wait": (r"shifts?|w|wks?|weeks?|work(?:ing)? ?days?", "hours"),
    "Deadline": _NOT_DAYS,
    "Release": _NOT_DAYS,
    "Return after": _NOT_DAYS,
    "Material": (r"g|grams?|t|tons?|tonnes?|lbs?", "the unit of MaterialAvailable"),
    "Quantity": (r"k|'?000s?|thousands?", "single pieces"),
}
#: The columns that count goods.
COUNTS = ("Quantity", "Remaining", "Done", "On hand", "Lot size", "Labour", "Rate")


def is_understood(read_as: str, field: Field) -> bool:
    """Whether a column can be read in the unit that the planner gives it, if they give one."""
    read_as, factor = split_factor(read_as)
    unit = unit_of(read_as)
    if factor != 1 and not (factor and field.kind in (Kind.NUMBER, Kind.MONEY, Kind.HOURS)):
        return False
    if not unit or _is_in_days(read_as, field):
        return True
    if field.kind is Kind.HOURS:
        return bool(time_unit(read_as)) or unit.startswith(("per ", "/"))
    if field.kind in (Kind.DAY, Kind.MOMENT):
        return bool(time_unit(read_as) or re.fullmatch(f"{_DAYS}|date|weeks?|months?", unit))
    if time_unit(read_as) and field.unit != ANY_UNIT and (field.unit or unit != "m"):
        return False
    foreign, _ = _FOREIGN.get(field.name, ("(?!)", ""))
    is_scaled = re.search(r"\d", unit) and per_many(read_as) == 1
    return not (is_scaled or re.fullmatch(foreign, unit))


def unit_read(layout: Layout, at: int, field: Field) -> str:
    """The unit of time in which a column is read, if it is not the field's own."""
    title = layout.unit_title(at)
    if _is_in_days(title, field):
        return "days"
    if field.name == "Labour" and is_per_lot(title) and "Lot size" in layout.found:
        return f"{TIME_NAMES[time_unit(title) or 1]} per lot" if layout.grid.file else ""
    if field.kind is Kind.HOURS:
        return TIME_NAMES[unit] if (unit := time_unit(title) or 1) != 1 else ""
    return TIME_NAMES.get(clock_unit(layout, at, field), "")


def unit_size(rule: Rule, field: Field) -> float:
    """What a figure of 1 in the file comes to, when it is read by this rule."""
    read_as, factor = split_factor(rule.read_as)
    title = read_as if unit_of(read_as) else rule.header
    if field.kind is Kind.HOURS:
        factor *= 24 if _is_in_days(title, field) else time_unit(title) or 1
    elif field.name in ("Rate", "Running cost"):
        factor /= TIMES.get(per_time(title) or "h", 1)
    elif field.name == "Speed" and "%" in title:
        factor /= 100
    return factor / max(per_many(read_as), per_many(rule.header))


def is_per_lot(title: object) -> bool:
    return goods_of(str(title), "Labour") in ("lot", "batch")


def other_units(read_as: str, table: str) -> list[str]:
    """The usual ways to read a column of one of our kinds."""
    name, _ = guess(read_as, WIDEST[table]) or ("", 0)
    if name == "Rate":
        return [f"Rate (per {unit})" for unit in ("min", "s", "h")]
    if name == "Speed":
        return ["Speed (%)"]
    is_time = name and WIDEST[table].fields[name].kind is Kind.HOURS
    return [f"{name} ({unit})" for unit in ("min", "s", "h") if is_time]


def clock_unit(layout: Layout, at: int, field: Field) -> float:
    """The hours in the unit of a column of days that counts from hour 0 instead, or else 0."""
    is_open = layout.read_as(at) or not layout.shape.exact
    if field.kind not in (Kind.DAY, Kind.MOMENT) or not is_open:
        return 0
    unit = time_unit(layout.unit_title(at)) or 0
    return unit if unit == 1 or unit_of(layout.read_as(at)) else 0  # "Day(s)" is not in seconds


def as_days(hours: list[Any], field: Field) -> list[Any]:
    """Hours from hour 0 as day numbers: a deadline is its day's end, and the others its start."""
    return [None if hour is None else hour / 24 + (field.name not in ENDS) for hour in hours]


def _is_in_days(title: object, field: Field) -> bool:
    """Only a wait runs by the clock, so only there is a day sure to be 24 hours."""
    last = (unit_of(title), *words_of(title)[-1:])
    return field.name == "Wait" and any(re.fullmatch(_DAYS, word) for word in last)


def styled(layout: Layout, at: int, field: Field, style: Style) -> Style:
    """The style of one column, with what its header says of its values."""
    title = layout.unit_title(at)
    if field.kind is Kind.HOURS:
        return replace(style, hours=time_unit(title) or 1)
    period = re.search("week|month", str(title).casefold())
    return replace(style, period=period[0]) if period else style


def converted(
    layout: Layout, at: int, field: Field, raw: list[object], values: list[Any], findings: Findings
) -> list[Any]:
    """The values for one piece and one hour. Reports a unit that cannot be converted."""
    title, place = layout.unit_title(at), layout.place(at)
    factor = rule.scale if (rule := layout.rule(at)) else 1
    column, per = f"The column {quote(layout.title(at))}", per_time(title)
    if not any(value is not None for value in values):
        return values
    is_open = layout.is_fresh(at) and any(isinstance(value, float) and value for value in values)
    if is_open and (question := _question_unit(layout, at, field, raw)):
        findings.ask(question)
    if field.name == "Labour" and re.match("cycle|ct$", header_key(title)):
        if time_unit(title) is None and any(map(_is_bare, raw)):
            how = how_to_read("Labour (s)", at, layout)
            advice = f"If it is seconds, {how}" if layout.grid.file else "Add it to the header."
            findings.error(place, f"{column} needs its unit: (s), (min) or (h). {advice}")
    elif _is_in_days(title, field):
        pairs = zip(values, raw, strict=True)
        values = [value and (24 * value if _is_bare(cell) else value) for value, cell in pairs]
    elif field.name in ("Rate", "Running cost") and per:
        if per not in TIMES:
            findings.error(place, f"{column} is for a {per}. Give it for an hour.")
        factor /= TIMES.get(per, 1)
    elif field.name == "Speed" and per:
        findings.error(
            place,
            f"{column} is an output, but Speed compares the lines: 1 is normal, and 0.8 slower. "
            "Give each product's output as its Rate, or in Routes.",
        )
    elif field.name == "Speed" and "%" in str(title):
        return [value / 100 if value and value > 5 else value for value in values]
    if (
        field.name in ("Labour", "Cost", "Price", "Material", "Per piece")
        and layout.shape.is_per_piece
    ):
        factor /= per_many(title)
    return (
        values if factor == 1 else [value and float(f"{value * factor:.15g}") for value in values]
    )


def _question_unit(layout: Layout, at: int, field: Field, raw: list[object]) -> Question | None:
    """Where the header gives no unit of time, or a unit that is not understood."""
    header, name, rule = layout.name(at), field.name, layout.rule(at)
    unit, answers = unit_of(header), other_units(name, layout.shape.name)
    foreign, used = _FOREIGN.get(name, ("(?!)", "single pieces"))
    meant = guess(header.lower().replace("labor", "labour"), WIDEST[layout.shape.name])
    is_own = meant == (name, 0) and re.match("$|per |/", unit)
    is_told = rule and unit_of(rule.imported_as if rule.is_old else rule.read_as)
    has_unit = is_told or time_unit(header) or per_time(header) or _is_in_days(header, field)
    has_factor = re.search(r"\d", unit) and not re.search("[:=]", unit)
    if name == "Labour" and is_per_lot(header) and layout.shape.is_per_piece:
        if "Lot size" in layout.found and layout.grid.file:
            return None
        answers, text = [], "is for a batch, but was taken for one piece. If a column gives the "
        text += "batch's size, read that as Base quantity. Or give it here: Labour (x 1/50)."
    elif re.fullmatch(foreign, unit) or (
        has_factor
        and name in (*COUNTS, "Per piece")
        and (name not in ("Labour", "Per piece") or per_many(header) == 1)
    ):
        answers = [f"{name} (x 1000)"] * bool(re.search("000|^k$|thous", unit) and name != "Labour")
        text = f'is in "{unit}", but was read as {used}.'
        if field.kind not in (Kind.DAY, Kind.MOMENT):
            text += f" Give any factor with it, as in {(answers or [f'{name} (x 8)'])[0]}."
    elif has_unit or layout.shape.order:
        return None
    elif (name, layout.shape.name, header_key(header)) == ("Rate", "Orders", "rate"):
        answers, text = ["Price", "Rate (per h)"], "was taken as pieces per hour. Is it a price?"
    elif name == "Labour" and not is_own and all(map(_is_clock, filter(None, raw))):
        answers = ["Labour (h x 1/60)", "Labour (h)"]
        text = "was taken as hours and minutes. If it is minutes and seconds, divide it by 60."
    elif is_own or not any(map(_is_bare, raw)):
        return None
    elif field.kind is Kind.HOURS:
        text = "has no unit of time, and was taken as hours. Is it?"
    elif name == "Rate" and not re.search("^rate$|ph$|hourly", header_key(header)):
        text = "has no unit, and was taken as pieces per hour. Is it?"
    else:
        return None
    return layout.question(at, f"{quote(header)} {text}", *answers, is_grave=True)


def _is_clock(value: object) -> bool:
    return bool(re.fullmatch(r"\s*\d+:\d\d\s*", str(value)))


def _is_bare(value: object) -> bool:
    return isinstance(value, int | float) or bool(re.fullmatch(r"[\d., ]+", str(value)))
