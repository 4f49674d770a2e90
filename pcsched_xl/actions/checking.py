"""The action that reads the data back."""

from dataclasses import replace

import xlwings as xw

from pcsched.result import OnProgress
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.file_tables import COLUMNS
from pcsched_xl.sheets.readback import Readback, write_readback


def check_data(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Readback]:
    """Say what was understood. Nothing is searched or scored, so nothing is compiled."""
    with reading(book, options) as run:
        readback = Readback(run.inputs)
        outcome = run.outcome(readback, readback.headline, lambda to: write_readback(to, readback))
        if (rows := run.inputs.rows_to_answer) is not None:
            tables = {**run.inputs.tables, COLUMNS: rows}
            outcome = replace(outcome, inputs=replace(run.inputs, tables=tables, has_columns=True))
        return replace(outcome, is_about_a_plan=False)
