"""Reporting the columns that are missing, misspelt, or not read though they may matter."""

import re

from pcsched.wording import listed
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout, how_to_add, how_to_read, is_label
from pcsched_xl.reading.headers.shapes import WIDEST, guess, near_miss
from pcsched_xl.reading.headers.words import header_key, words_of
from pcsched_xl.reading.parsing.text import is_blank, quote

_TIMES = {"Labour", "Rate"}
_NOTES = "If it only holds remarks, head it Notes."


def report_columns(layout: Layout, findings: Findings) -> None:
    shape, missing, read = layout.shape, layout.missing, layout.read
    for at in range(layout.grid.width):
        title = layout.title(at)
        is_known = guess(title, shape) is not None
        is_settled = at in layout.excused or layout.is_ignored(at) or at in layout.leave_out
        if at in read or is_settled or (is_known and layout.read_as(at)):
            continue
        name, sure = (None if is_known else near_miss(title, shape)) or ("", False)
        is_needed = any(name == group[0] for group in missing)
        if name and name not in layout.found and (sure or is_needed) and not layout.read_as(at):
            missing = [group for group in missing if name not in group]
            findings.error(
                layout.place(at),
                f'The header {quote(title)} looks like "{name}". '
                "Correct it, or give the column quite another name.",
            )
        elif advice := _advice(layout, at, "" if _is_given(name, layout) else name):
            what = "This column" if is_blank(title) else f"The column {quote(title)}"
            findings.warn(layout.place(at), f"{what} is not read. {advice}")
    for group in missing:
        wanted = '" or "'.join(group)
        message = f'{shape.title} has no "{wanted}" column. {how_to_add(group[0], layout)}'
        findings.error(layout.place(), message)
    if shape.has_deadlines and "Deadline" not in layout.found:
        findings.warn(
            layout.place(), f'{shape.title} has no "Deadline" column, so nothing is late.'
        )


def _is_given(name: str, layout: Layout) -> bool:
    return name in layout.found or (name == "Total hours" and bool(layout.found.keys() & _TIMES))


def _advice(layout: Layout, at: int, resembles: str) -> str:
    """What to do about a column that is not read; nothing if it cannot matter."""
    shape, title = layout.shape, layout.title(at)
    for pattern, advice in shape.cautions.items():
        if re.search(pattern, " ".join(words_of(title))) and layout.is_filled(at):
            return advice
    name, _ = guess(title, WIDEST[shape.name]) or ("", 0)
    if name in shape.fields and shape.is_new(name) and not is_label(layout, at):
        is_given = any(map(layout.is_filled, layout.found.get(name, ())))
        orders = [cell for each in layout.found.get("Order", ()) for cell in layout.cells(each)]
        is_numbering = header_key(title) == "line" and len(set(orders)) < len(orders)
        if is_given or is_numbering or layout.read_as(at) or not layout.is_filled(at):
            return ""
        resembles = name
    if resembles and not (resembles == "Done" and layout.is_net):
        return f'If it means "{resembles}", {how_to_read(resembles, at, layout)}'
    if shape.others_free or layout.rule(at) or is_label(layout, at) or not layout.is_filled(at):
        return ""
    return f"{shape.name} can have the columns {listed(list(shape.fields), most=20)}. " + (
        "If it plays no part, set it to Ignore in Columns." if layout.grid.file else _NOTES
    )
