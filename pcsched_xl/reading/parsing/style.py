"""How a source writes its numbers and dates."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace

from pcsched_xl.reading.parsing import dates, numbers


@dataclass(frozen=True)
class Style:
    """What is known, from the values so far and from around them.

    `assumed` is true where `decimal` follows from the kind of file, and not from its values.
    `dated` is whether the plan has a calendar, and `start` its first day if that is known.
    A column's header may give the `hours` in its unit of time, or the `period` of its dates.
    """

    decimal: str | None = None
    day_first: bool | None = None
    in_1904: bool = False
    assumed: bool = False
    dated: bool = False
    start: dt.date | None = None
    hours: float = 1
    period: str = ""

    def refined(self, values: Iterable[object]) -> "Style":
        """What these values prove wins over what was known. Mixed proof settles nothing."""
        texts = [value for value in values if isinstance(value, str) and not value.isdigit()]
        style = self
        if marks := numbers.decimal_marks(texts):
            style = replace(style, decimal=None if len(marks) > 1 else marks.pop(), assumed=False)
        if orders := dates.day_orders(texts):
            style = replace(style, day_first=None if len(orders) > 1 else orders.pop())
        return style

    def for_column(self, values: list[object]) -> "Style":
        """Like `refined`, for values that are all written alike."""
        style = self.refined(values)
        if style.assumed or style.decimal is None:
            mark = numbers.mark_by_padding(values)
            if mark and style.decimal in (None, mark):
                return replace(style, decimal=mark, assumed=False)
        return style
