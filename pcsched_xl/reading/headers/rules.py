"""What the planner has said of a file's column, in a flag or a row of Columns."""

from dataclasses import dataclass

from pcsched_xl.notices import Place
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.text import is_blank

#: The rank of a header that has a rule. It outranks every spelling.
TOLD = -1
#: Ends the header of a carried column that would otherwise be read once it is on a sheet.
AS_GIVEN = " as given"
#: Stands for how a column was imported, where it never was.
TYPED = "(typed in the workbook)"


@dataclass(frozen=True)
class Rule:
    """A blank `read_as` leaves the column to the guess. `column` is the one of ours that it names.

    `stored_as` is the header that the last import gave the column in the workbook, and
    `imported_as` its Read as at that time. It `was_asked` if a `question` has been open since.
    It `is_old` if a release that asked none stored it, and `is_own` if it is surely no file's.
    Its figures are multiplied by `scale`.
    """

    header: str
    place: Place
    read_as: str = ""
    leave_out: tuple[str, ...] = ()
    stored_as: str = ""
    column: str | None = None
    scale: float = 1
    imported_as: str = TYPED
    is_confirmed: bool = True
    was_asked: bool = False
    is_old: bool = False
    is_own: bool = False
    values: str = ""
    question: str = ""

    @property
    def is_typed(self) -> bool:
        """Whether no import has gone by it."""
        return self.imported_as == TYPED

    @property
    def is_flag(self) -> bool:
        return self.place.words.startswith("--")


def header_text(header: object) -> str:
    """A header on one line, as it is typed in a flag."""
    if is_blank(header):
        return ""
    return parse_name(header) if isinstance(header, str | int | float) else str(header)
