"""What `pcsched check` prints, in words or as JSON."""

import math
from collections.abc import Mapping, Sequence

from pcsched_xl.actions import Outcome
from pcsched_xl.cli.documents import Document, records
from pcsched_xl.cli.terminal import Lines, table, wrapped
from pcsched_xl.sheets.readback import Readback
from pcsched_xl.sheets.words import when


def summary(outcome: Outcome[Readback]) -> Lines:
    readback = outcome.value
    rows = [
        (
            line,
            *("" if math.isnan(hours) else f"{hours:,.1f}" for hours in (work, open_hours)),
            "" if math.isnan(load) else f"{load:,.0%}",
            "" if math.isnan(through) else when(readback.problem, through),
        )
        for line, work, _, open_hours, load, through in readback.loads.itertuples(index=False)
    ]
    yield from _sections(readback.before_loads)
    yield from table(("Line", "Work (h)", "Open (h)", "Load", "Through, if never idle"), rows)
    yield from list(_sections(readback.after_loads))[1:]


def document(outcome: Outcome[Readback]) -> Document:
    readback, due = outcome.value, outcome.value.due
    return {
        "answer": outcome.headline,
        "example": readback.example,
        "loads": records(readback.loads),
        "deadlines": {
            "read": due.count(),
            "missing": due.isna().sum(),
            "first": due.min(),
            "last": due.max(),
        },
        "crews": readback.crews,
        "components": readback.components,
        "priority": readback.priority,
        "left_out": readback.left_out,
        "columns": records(readback.columns),
        "seconds": round(outcome.seconds, 3),
    }


def _sections(sections: Mapping[str, Sequence[str]]) -> Lines:
    for heading, paragraphs in sections.items():
        yield from ["", heading] * bool(paragraphs)
        for text in paragraphs:
            yield from wrapped("  ", text)
