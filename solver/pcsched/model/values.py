"""The kinds of value that an input can hold, and the check for each."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault
from pcsched.wording import figure

LARGEST = 1e12
"""Above this, sums lose the precision that the cut and the bound rely on."""
_FLAG_WORDS = {"yes": True, "y": True, "no": False, "n": False}


class Kind(Enum):
    NUMBER = auto()
    MONEY = auto()
    HOURS = auto()
    DAYS = auto()  # a length of time
    SHARE = auto()
    COUNT = auto()
    FLAG = auto()
    DATE = auto()
    DAY = auto()  # a day number or a date
    MOMENT = auto()  # a day number, a date, or a date with a time of day
    TEXT = auto()
    NAMES = auto()
    CHOICE = auto()


@dataclass(frozen=True)
class Field:
    """A single-cell named range, or a column of a table.

    `blank` says in words what an empty cell means, and is None where one is an error.
    `default` is the value that an empty cell takes, and `paper` the value in the paper's case.
    `or_name` lets a name stand in place of a number.
    `since` is 3 for a column that workbooks of an earlier format may have as one of their own.
    """

    name: str
    keyword: str
    label: str
    unit: str
    kind: Kind
    help: str
    blank: str | None = None
    default: Any = None
    paper: float | None = None
    low: float = 0
    high: float = LARGEST
    choices: tuple[str, ...] = ()
    positive: bool = False
    since: int = 1
    or_name: bool = False

    def check(self, value: object) -> Any:
        """The value in its plain Python type. A ValueError says in words what is wrong.

        A reader gives such an error in place of a value that it could not read.
        """
        if isinstance(value, ValueError):
            raise value
        if is_blank(value):
            if self.blank is None:
                raise ValueError(f"{self.name} is blank, but needs a value.")
            return self.default
        match self.kind:
            case Kind.TEXT:
                return as_name(value)
            case Kind.NUMBER if self.or_name and is_word(value):
                return as_name(value)
            case Kind.NAMES:
                return as_names(value)
            case Kind.FLAG:
                if isinstance(value, str):
                    value = _FLAG_WORDS.get(value.strip().lower(), value)
                if value not in (True, False):
                    raise ValueError(f'{self.name} must be TRUE or FALSE, not "{value}".')
                return bool(value)
            case Kind.CHOICE:
                choice = " ".join(str(value).lower().split())
                if choice not in self.choices:
                    choices = ", ".join(self.choices)
                    raise ValueError(f'{self.name} must be one of {choices}, not "{value}".')
                return choice
            case Kind.MOMENT if isinstance(value, dt.datetime) and value.time() != dt.time():
                return dt.datetime.combine(value.date(), value.time())
            case Kind.DATE | Kind.DAY | Kind.MOMENT if isinstance(value, dt.date):
                return value.date() if isinstance(value, dt.datetime) else value
            case Kind.DATE:
                raise ValueError(f'{self.name} must be a date, not "{value}".')
        return self._number(value)

    def _number(self, value: object) -> float:
        if isinstance(value, bool | np.bool_) or not isinstance(value, Real | Decimal):
            raise ValueError(f'{self.name} must be a number, not "{value}".')
        number = float(value)
        if not self.low <= number <= self.high:
            side, edge = ("at least", self.low) if number < self.low else ("at most", self.high)
            raise ValueError(
                f"{self.name} is {self._shown(number)}, but must be {side} {self._shown(edge)}."
            )
        if self.positive and not number:
            raise ValueError(f"{self.name} is 0, but must be more than 0.")
        if self.kind is not Kind.COUNT:
            return number
        if abs(number - round(number)) > 1e-9:
            raise ValueError(f"{self.name} must be a whole number, not {number:g}.")
        return round(number)

    def _shown(self, number: float) -> str:
        return f"{100 * number:g}%" if self.kind is Kind.SHARE else figure(number)


def check_cells(owner: object, fields: Iterable[Field]) -> list[Fault]:
    """Check a frozen dataclass's values in place. A wrong one is left at its default."""
    faults = []
    for field in fields:
        try:
            value = field.check(getattr(owner, field.keyword))
        except ValueError as error:
            value = field.default
            faults.append(Fault(str(error), field.name))
        object.__setattr__(owner, field.keyword, value)
    return faults


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or value is pd.NA or value is pd.NaT


def is_word(value: object) -> bool:
    return isinstance(value, str) and any(map(str.isalpha, value))


def as_name(value: object) -> str:
    """A product or family name. Spreadsheets and pandas deliver the name 7 as 7.0."""
    if isinstance(value, float | np.floating) and value.is_integer():
        return str(int(value))
    return str(value).strip()


def as_names(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        value = value.split(",")
    parts = value if isinstance(value, Iterable) else [value]
    return tuple(dict.fromkeys(as_name(part) for part in parts if not is_blank(part)))
