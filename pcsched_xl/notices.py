"""Messages for the planner, each pointing at a cell where there is one."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sized
from dataclasses import dataclass, field
from enum import IntEnum

# More faults than this are only counted. One wrong column can fault every row.
_MOST_NOTICES, _MOST_REPEATS = 200, 10


@dataclass(frozen=True)
class Cell:
    """A place in a workbook, such as sheet "Inputs" and address "C5"."""

    sheet: str
    address: str

    def __str__(self) -> str:
        if self.sheet.isidentifier():
            return f"{self.sheet}!{self.address}"
        quoted = self.sheet.replace("'", "''")
        return f"'{quoted}'!{self.address}"


class Gravity(IntEnum):
    """How much a warning bears on the plan."""

    REMARK = 0  # it only says what was done, or is about cells that nothing depends on
    DOUBT = 1  # a figure may be wrong
    LOSS = 2  # a whole input is not used


@dataclass(frozen=True)
class Notice:
    """One thing to change or to know about. A place that is no cell starts the message."""

    message: str
    cell: Cell | None = None
    words: str = field(default="", compare=False)
    gravity: Gravity = field(default=Gravity.DOUBT, compare=False)

    @property
    def where(self) -> str:
        return self.words or str(self.cell or "")

    @property
    def text(self) -> str:
        """The message without its place."""
        return self.message.removeprefix(f"{self.words}: ") if self.words else self.message

    def __str__(self) -> str:
        return f"{self.cell}: {self.message}" if self.cell else self.message


@dataclass(frozen=True)
class Place:
    """A cell of the workbook, or else words such as "orders.csv, line 7"."""

    cell: Cell | None = None
    words: str = ""
    part: int = 0  # tells apart the values on one line of a file

    def notice(self, message: str, gravity: Gravity = Gravity.DOUBT) -> Notice:
        whole = f"{self.words}: {message}" if self.words else message
        return Notice(whole, self.cell, self.words, gravity)

    def __str__(self) -> str:
        return self.words or str(self.cell or "")


@dataclass(frozen=True)
class Question:
    """A doubt that could change the plan. It is open until its row of Columns is confirmed.

    `header` is the column's, as its file has it. `answers` are what its Read as is likely to be,
    the likeliest first, and `leave_out` the values whose rows may be meant to go.
    It `is_grave` if the plan is probably wrong as it stands.
    """

    table: str
    header: str
    text: str
    place: Place = Place()
    answers: tuple[str, ...] = ()
    leave_out: tuple[str, ...] = ()
    is_grave: bool = False

    @property
    def flags(self) -> list[str]:
        """Each of these would answer it on the command line."""
        column = f"{self.table.lower()}:{self.header}"
        skips = [("skip", ",".join(self.leave_out))] * bool(self.leave_out)
        choices = [*skips, *(("column", answer) for answer in self.answers)]
        return [as_flag(name, f"{column}={value}") for name, value in choices]

    def __str__(self) -> str:
        return str(self.place.notice(self.text))


def say_open(questions: Sized) -> str:
    return "1 question is open" if len(questions) == 1 else f"{len(questions):,} questions are open"


def as_flag(name: str, value: str) -> str:
    """Quoted so that a shell expands nothing in a file's header or values."""
    is_plain = not re.search(r'["`\\!]|\$[\w({\[@*#?$-]', value)
    return f'--{name} "{value}"' if is_plain else f"--{name} {shlex.quote(value)}"


def shortened(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The notices, without long runs of one message, and not too many in all."""
    seen: Counter[str] = Counter()
    kept: list[Notice] = []
    for notice in dict.fromkeys(notices):
        seen[notice.message] += 1
        if seen[notice.message] <= _MOST_REPEATS and len(kept) < _MOST_NOTICES:
            kept.append(notice)
    if left_out := seen.total() - len(kept):
        kept.append(Notice(f"There are {left_out:,} more like these."))
    return tuple(kept)


class Refusal(Exception):
    """The input or the file cannot be used. Carries everything that has to change."""

    questions: tuple["Question", ...] = ()

    def __init__(self, notices: str | Iterable[Notice]) -> None:
        self.notices = (Notice(notices),) if isinstance(notices, str) else tuple(notices)
        super().__init__("\n".join(map(str, self.notices)))
