"""What the planner has said of a file's column, in a flag or a row of Columns."""

from dataclasses import dataclass

from pcsched_xl.notices import Place
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.text import is_blank

#: The rank of a header that has a rule. It outranks every spelling.
TOLD = -1
#: Ends the header of a carried column that would otherwise be read once it is on a sheet.
AS_GIVEN = " as given"


@dataclass(frozen=True)
class Rule:
    """A blank `read_as` leaves the column to the guess. `column` is the one of ours that it names.

    `stored_as` is the header that the last import gave the column in the workbook.
    """

    header: str
    place: Place
    read_as: str = ""
    leave_out: tuple[str, ...] = ()
    stored_as: str = ""
    column: str | None = None

    @property
    def is_flag(self) -> bool:
        return self.place.cell is None


def header_text(header: object) -> str:
    """A header on one line, as it is typed in a flag."""
    if is_blank(header):
        return ""
    return parse_name(header) if isinstance(header, str | int | float) else str(header)
