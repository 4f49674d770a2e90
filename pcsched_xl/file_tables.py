"""The tables that can come from files, and the flags that say how to read one.

It imports nothing heavy, so that the command's help is instant.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

#: Every table range, with the help for its flag.
FILE_TABLES = {
    "Orders": "the order book",
    "Products": "the product table or item list",
    "Lines": "the lines or machines",
    "Routes": "the steps of each product or order, and the lines that can do them",
    "Changeovers": "changeover hours, as a matrix or a From, To, Hours list",
    "Shifts": "when the lines run",
    "Holidays": "the dates on which no shift starts",
    "Exceptions": "overtime and stops",
    "Pins": "steps that must run on a given line, or start at a given time",
    "Crews": "the kinds of people that the lines need, and how many there are of each",
    "Tools": "the tools of which there are several",
    "Components": "the bill of materials: what one piece of each product takes",
    "Stock": "what there is of each component now",
    "Deliveries": "components that are due, such as open purchase orders; with no date, in stock",
    "Resources": "further limits, each with a column in the product table",
    "Frozen": "the fixed start of the plan",
}

#: The range that remembers how each column of those files is read, and its headers.
COLUMNS = "Columns"
COLUMNS_HEADERS = (
    *("Table", "Header", "Read as", "Leave out", "Sheet"),
    *("Stored as", "Imported as", "Values", "Question"),  # which PCSched fills in
)
COLUMNS_FORMAT = 3  # the first workbook format that has it
#: The range that remembers the files themselves.
FILES = "PCSched_FileList"
CARRY, IGNORE = "Carry", "Ignore"
OPEN = "?"  # ends the Read as of a row whose question is open


@dataclass(frozen=True)
class Flags:
    """Each `--column`, `--skip` and `--sheet`, as typed."""

    column: Sequence[str] = ()
    skip: Sequence[str] = ()
    sheet: Sequence[str] = ()


NO_FLAGS = Flags()


class Pick(NamedTuple):
    """A file, one `sheet` of it if it has several, and the `table` that it holds, if any.

    It was last `taken_as` this table, and `is_read` if that went through.
    """

    path: Path
    sheet: str
    table: str
    taken_as: str = ""
    is_read: bool = False
