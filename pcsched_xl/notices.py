"""Messages for the planner, each pointing at a cell where there is one."""

from collections.abc import Iterable
from dataclasses import dataclass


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


@dataclass(frozen=True)
class Notice:
    """One thing to change or to know about."""

    message: str
    cell: Cell | None = None

    def __str__(self) -> str:
        return f"{self.cell}: {self.message}" if self.cell else self.message


@dataclass(frozen=True)
class Place:
    """A cell of the workbook, or else words such as "orders.csv, line 7"."""

    cell: Cell | None = None
    words: str = ""
    part: int = 0  # tells apart the values on one line of a file

    def notice(self, message: str) -> Notice:
        return Notice(f"{self.words}: {message}" if self.words else message, self.cell)

    def __str__(self) -> str:
        return self.words or str(self.cell or "")


class Refusal(Exception):
    """The input or the file cannot be used. Carries everything that has to change."""

    def __init__(self, notices: str | Iterable[Notice]) -> None:
        self.notices = (Notice(notices),) if isinstance(notices, str) else tuple(notices)
        super().__init__("\n".join(map(str, self.notices)))
