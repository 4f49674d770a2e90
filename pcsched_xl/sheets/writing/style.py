"""The look that all our sheets share."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Literal

NAVY, BLUE, SKY = "#1F3864", "#2F6DB5", "#9DC3E6"
GREEN, AMBER, RED = "#3A8A4F", "#F0A030", "#C0392B"
GREY, RULE, WHITE = "#8C8C8C", "#D9DEE6", "#FFFFFF"

WHOLE, DECIMAL, FINE = "#,##0", "#,##0.00", "#,##0.00000"
PERCENT, SHARE = "0%", "0.0%"
DAY, MOMENT = "ddd d mmm yyyy", "ddd d mmm yyyy hh:mm"
NEAR_MOMENT = "ddd d mmm hh:mm"
TEXT, INVISIBLE = "@", ";;;"

LINE_HEIGHT = 15


@dataclass(frozen=True)
class Style:
    """Only what is set is applied, so that styles can be laid over one another."""

    bold: bool = False
    size: int | None = None
    colour: str | None = None
    fill: str | None = None
    number: str | None = None
    align: Literal["left", "center", "right"] | None = None
    vertical: Literal["top", "center"] | None = None
    wrap: bool = False
    ruled: bool = False


TITLE = Style(bold=True, size=16, colour=NAVY)
HEADING = Style(bold=True, size=12, colour=NAVY)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, vertical="center")
TOTAL = Style(bold=True, fill="#EAF0F8")
PLAIN = Style()
NOTE = Style(colour="#595959")
INPUT = Style(colour="#1F3FBF", fill="#FFF9DB")
GOOD = Style(colour="#1E5C2E", fill="#E2F0D9")
CAUTION = Style(colour="#7A4B00", fill="#FFE8B8")
BAD = Style(colour="#9C0006", fill="#FFD3D6")


def number_format(values: Iterable[object]) -> str:
    """Whole numbers if all are; otherwise decimals, and more of them if all are tiny."""
    numbers = [abs(v) for v in values if isinstance(v, int | float) and math.isfinite(v)]
    if all(abs(number - round(number)) < 1e-9 for number in numbers):
        return WHOLE
    return FINE if max(numbers) < 0.1 else DECIMAL


def two_places(value: float) -> str:
    """A number in a sentence, rounded as Excel rounds it in the cell beside: halves go up."""
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(f'{value:.15g}'):,.2f}"


def shown_width(value: object, number: str | None = None) -> float:
    """About how many digits wide a value is on the screen."""
    if isinstance(value, str):
        if value.isascii():
            return len(value) * (1.15 if value.isupper() else 1)
        return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1.1 for c in value)
    if not isinstance(value, int | float):
        return 0 if value is None else len(str(value))
    if number in (DAY, MOMENT, NEAR_MOMENT):
        return len(number) + 1
    if number in (PERCENT, SHARE):
        return len(f"{value:.1%}")
    decimals = {WHOLE: 0, DECIMAL: 2, FINE: 5}.get(number or "")
    return len(f"{value:.10g}" if decimals is None else f"{value:,.{decimals}f}")
