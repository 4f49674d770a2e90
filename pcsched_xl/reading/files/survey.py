"""What is known of one sheet of a file that the workbook engine does not open."""

from dataclasses import dataclass, field

from pcsched_xl.notices import Refusal
from pcsched_xl.reading.grid import MAX_CELLS
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import Area


@dataclass
class Survey:
    """Rows and columns count from 1; `bottom` and `right` are as far as values go.

    `rows` holds the values, for the kinds of file that Calamine does not read.
    """

    name: str
    file: str = ""
    visible: bool = True
    bottom: int = 0
    right: int = 0
    spent: int = 0
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        if min(row, column) < 1 or column > limits.COLUMNS:
            raise ValueError("a cell lies outside the sheet")
        self.bottom, self.right = max(self.bottom, row), max(self.right, column)

    def put(self, row: int, column: int, value: object) -> None:
        if value is not None:
            self.rows.setdefault(row, {})[column] = value
            self.reach(row, column)

    def spend(self, cells: int) -> None:
        """Count cells, blank ones too, before the memory for them is taken."""
        self.spent += cells
        if self.spent > MAX_CELLS:
            raise Refusal(f"{self.file} is too large: the limit is {MAX_CELLS:,} cells.")
