"""The Data check sheet."""

import pandas as pd
import xlwings as xw

from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.loads import MOST_BARS
from pcsched_xl.sheets.readback.telling import Readback
from pcsched_xl.sheets.remarks import questions, remarks
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Axis, Chart, Column, Page
from pcsched_xl.sheets.writing.publish import publish


def write_readback(book: xw.Book, readback: Readback) -> None:
    inputs = readback.inputs
    page = Page(Kind.CHECK, right=LEFT + 4 + _kinds(readback.loads)[1], least_width=115)
    is_plain = not (inputs.questions or readback.doubts)
    page.banner(readback.headline, style.GOOD if is_plain else style.CAUTION)
    questions(page, inputs)
    for heading, lines in readback.before_loads.items():
        page.section(heading, lines)
    _loads(page, readback, Clock.of(book, inputs.problem))
    for heading, lines in readback.after_loads.items():
        page.section(heading, lines)
    remarks(page, inputs)
    publish(book, [page], inputs)


def _kinds(loads: pd.DataFrame) -> tuple[bool, bool]:
    """Whether any work has a deadline, and whether only some of it has."""
    dated = bool(loads["Open"].notna().any())
    return dated, dated and bool((loads["Due"] != loads["Work"]).any())


def _loads(page: Page, readback: Readback, clock: Clock) -> None:
    loads = readback.loads
    if len(loads) > MOST_BARS:
        loads = loads.sort_values(["Load", "Work"], ascending=False, kind="stable")
    dated, partly = _kinds(loads)
    columns = [
        Column("Work with a deadline (h)", loads["Due"].tolist(), style.DECIMAL),
        Column("Open until the last deadline (h)", loads["Open"].tolist(), style.DECIMAL),
        Column("Load", loads["Load"].tolist(), style.PERCENT),
    ]
    table = page.table(
        Column("Line", loads["Line"].tolist(), widest=WIDEST_NAME),
        Column("Work (h)", loads["Work"].tolist(), style.DECIMAL),
        *(columns[not partly :] if dated else []),
        clock.moments("Through, if never idle", loads["Through"]),
    )
    if dated and (bars := min(len(loads), MOST_BARS)) > 1:
        page.charts.append(
            Chart(
                "Work against open hours",
                "bar_clustered",
                page.space(90 + 22 * bars),
                labels=table.column(0)._replace(rows=bars),
                series=table.series(1 + partly, 2)._replace(rows=bars + 1),
                colours=(style.BLUE, style.SKY),
                label_axis=Axis(),
                value_axis=Axis(),
            )
        )
