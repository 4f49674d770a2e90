"""How the library says that an input is wrong, and where."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One wrong input: its named range and, inside a table, its data row (from 0) and header."""

    message: str
    name: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        if self.row is None:
            return self.message
        return f"{self.name}, row {self.row + 1}: {self.message}"


class InputError(ValueError):
    """The inputs cannot be used. `faults` holds everything that was found wrong.

    `passed_over` are the faults in rows that no order uses, which would not have stopped a plan.
    """

    def __init__(self, faults: Iterable[Fault], passed_over: Iterable[Fault] = ()) -> None:
        self.faults, self.passed_over = tuple(faults), tuple(passed_over)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def raise_any(faults: list[Fault]) -> None:
    if faults:
        raise InputError(faults)
