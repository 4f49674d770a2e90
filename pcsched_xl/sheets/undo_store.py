"""The hidden sheet that holds what Undo would put back."""

import base64
import datetime as dt
import json
import zlib
from typing import Any, NamedTuple

import xlwings as xw

from pcsched_xl.excel.ports import port_of
from pcsched_xl.journal import HeldPlan
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.stored import write_hidden
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets

_ABOUT = (
    "What Undo would put back: the tables and the plan from before the last change. Do not edit."
)
_MOST_BYTES = 1_000_000_000


class Step(NamedTuple):
    """The `inputs` and the `plan` from before a change that was made at the time `when`.

    What the change left alone is not here. It `is_redo` if the change was itself an Undo.
    """

    when: dt.datetime
    inputs: dict[str, Any]
    plan: HeldPlan | None
    is_redo: bool = False


def keep_step(book: xw.Book, step: Step) -> None:
    """Packed, since a copy of a large order book would otherwise double the workbook."""
    text = json.dumps(step._replace(when=step.when.isoformat())._asdict())  # type: ignore[arg-type]
    write_hidden(book, Kind.UNDO, _ABOUT, base64.b64encode(zlib.compress(text.encode())).decode())


def kept_step(book: xw.Book) -> Step | None:
    if (spot := our_sheets(book).get(Kind.UNDO)) is None:
        return None
    port = port_of(book)
    rows = port.values(spot.name, port.used(spot.name))[2:]
    try:
        packed = base64.b64decode("".join(row[0] for row in rows if row[0]))
        kept = json.loads(zlib.decompressobj().decompress(packed, _MOST_BYTES))
        when, plan = dt.datetime.fromisoformat(kept["when"]), kept["plan"]
        return Step(when, dict(kept["inputs"]), plan and HeldPlan(*plan), kept["is_redo"])
    except (KeyError, TypeError, ValueError, zlib.error):
        raise Refusal(
            f'The hidden sheet "{spot.name}" has been changed, so the last step cannot be undone.'
        ) from None
