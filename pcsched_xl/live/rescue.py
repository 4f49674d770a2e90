"""Keeping a result that Excel would not take."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook

from pcsched_xl.actions import Outcome
from pcsched_xl.engine import open_book
from pcsched_xl.live.folders import make_file


def rescue(outcome: Outcome[Any], source: str) -> Path:
    """Write the outcome's sheets into a workbook of their own, and say where that is."""
    with TemporaryDirectory() as folder:
        blank = Path(folder) / "blank.xlsx"
        with Workbook(blank) as file:
            note = f"Excel would not take this result into {source}, so PCSched saved it here."
            file.add_worksheet("About").write_string("B2", note)
        with open_book(blank) as book:
            outcome.write(book)
            return make_file("PCSched result", ".xlsx", book.save)
