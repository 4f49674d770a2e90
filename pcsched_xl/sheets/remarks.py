"""What a reader must know about the inputs that a sheet was made from."""

from pcsched_xl.grouping import grouped
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.page import Page


def questions(page: Page, inputs: Inputs) -> None:
    """Each goes by its table, not its cell: the rows of Columns move as they are answered."""
    heading = "Open questions: answer them on the Columns sheet"
    page.section(heading, [f"{q.table}: {q.text}" for q in inputs.questions], style.CAUTION)


def remarks(page: Page, inputs: Inputs) -> None:
    page.section("Warnings", list(map(str, grouped(inputs.warnings))), style.CAUTION)
    changes = [f"{name} = {text or '(blank)'}" for name, text in inputs.overrides.items()]
    page.section("Set for this run only, in place of the workbook's values", changes)
