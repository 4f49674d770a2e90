"""What a column's values show it to be, where its header does not say."""

import datetime as dt
import re
from collections.abc import Callable, Collection, Sequence
from enum import Enum

from pcsched.model.values import Kind
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout, say_read_as
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.shapes import WIDEST, Shape, guess, near_miss
from pcsched_xl.reading.headers.words import time_unit, words_of
from pcsched_xl.reading.parsing.dates import looks_like_date
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.languages import NO, YES, fold
from pcsched_xl.reading.parsing.text import is_dash, quote, says_nothing

#: Gives the products, orders or lines that the other tables name.
Known = Callable[[str], Directory]

_SAMPLE = 2000  # rows
_ENOUGH = 6  # values, to tell from their not repeating that they are no codes
_NUMBER = re.compile(r"([^\w\s]*|[A-Z]{3} ) ?[-+(]?\d[\d.,:' ]*(e[-+]?\d+)? ?(\D{0,7}|h ?\d\d)")
_IDENTIFIER = re.compile(r"\S*\d\d\S*")


class Content(Enum):
    NUMBERS = "numbers"
    DATES = "dates"
    FLAGS = "yes or no"
    CODES = "a few codes"
    TEXT = "text"
    NOTHING = "nothing"


_FITTING = {
    Content.NUMBERS: set(Kind) - {Kind.FLAG, Kind.CHOICE},
    Content.DATES: {Kind.DATE, Kind.DAY, Kind.MOMENT},
    Content.FLAGS: {Kind.FLAG},
    Content.CODES: {Kind.TEXT, Kind.NAMES, Kind.CHOICE},
    Content.TEXT: {Kind.TEXT, Kind.NAMES},
}


def content_of(cells: Sequence[object]) -> Content:
    """What most of these filled cells hold."""
    cells = [cell for cell in cells[:_SAMPLE] if not (says_nothing(cell) or is_dash(cell))]
    texts = list(map(header_text, cells))
    distinct = set(map(fold, texts))
    if not cells:
        return Content.NOTHING
    if distinct <= YES | NO and not distinct <= {"0", "1"}:
        return Content.FLAGS
    if 2 * sum(map(looks_like_date, cells)) >= len(cells):
        return Content.DATES
    pairs = zip(cells, texts, strict=True)
    figures = (isinstance(cell, dt.timedelta) or _NUMBER.fullmatch(text) for cell, text in pairs)
    if 2 * sum(map(bool, figures)) >= len(cells):
        return Content.NUMBERS
    if 2 * len(distinct) <= len(texts):
        return Content.CODES if len(distinct) <= 30 else Content.TEXT
    is_free = all(len(text.split()) > 3 or _IDENTIFIER.fullmatch(text) for text in distinct)
    return Content.TEXT if is_free or len(distinct) > _ENOUGH else Content.CODES


def sample(cells: Sequence[object], most: int = 3) -> str:
    """The first few different values."""
    first, *others = list(dict.fromkeys(map(_shown, cells[:_SAMPLE]))) or [""]
    return ", ".join([first, *others[: most - 1], *["…"] * (len(others) >= most)])


def _shown(value: object) -> str:
    return header_text(value).removesuffix(" 00:00:00")[:30]


def hints(header: object, shape: Shape) -> list[str]:
    """The columns that a header resembles, or that some of its words name, the likeliest first."""
    words, shape = words_of(header)[:8], WIDEST[shape.name]
    runs = (
        " ".join(words[start : start + length])
        for length in range(len(words), 0, -1)
        for start in range(len(words) - length + 1)
    )
    found = [guess(header, shape), near_miss(header, shape), *(guess(run, shape) for run in runs)]
    timed = ["Labour", "Total hours"] * bool(time_unit(header))
    names = [*(each[0] for each in found if each), *timed]
    return [name for name in dict.fromkeys(names) if name in shape.fields]


def fits(content: Content, name: str, shape: Shape) -> bool:
    return WIDEST[shape.name].fields[name].kind in _FITTING.get(content, ())


def likeliest(layout: Layout, names: Collection[str]) -> list[tuple[int, str]]:
    """The (position, name) of unread columns that could be one of these, the likeliest first."""
    shape, ranked = layout.shape, []
    for at in layout.unread:
        content, hinted = content_of(layout.cells(at)), hints(layout.title(at), shape)
        for place, name in enumerate(names):
            is_name = not shape.is_figure(name) and shape.fields[name].kind is Kind.TEXT
            if fits(content, name, shape):
                is_unlike = is_name and content is Content.NUMBERS and name != "Order"
                ranked.append(
                    (
                        name not in hinted,
                        is_unlike,
                        bool({*hinted} - {*layout.found}),
                        at,
                        place,
                        name,
                    )
                )
    return [(at, name) for *_, at, _, name in sorted(ranked)]


def guess_from_values(layout: Layout, known: Known, findings: Findings) -> None:
    """Find the columns of a file that no header names, or that one names wrongly."""
    shape = layout.shape
    for name in ("Product", "Order", "Line", "Lines", "Component"):
        if (name in shape.fields and name != shape.key) or name == shape.key != "Order":
            _by_names(layout, name, known, findings)
    if "Setup crew" in shape.fields and not shape.idle:
        _crews(layout, known("Crew"))
    for group in layout.missing:
        for at, name in likeliest(layout, group)[:1]:
            cells = list(map(header_text, layout.cells(at)))
            is_key = (
                shape.name == f"{name}s" and len(set(cells)) == len(cells) > len(layout.body) / 2
            )
            if is_key or name in hints(layout.title(at), shape):
                _take(layout, name, at, findings)
    for name in lacking(layout):
        _by_kind(layout, name, findings)
    if shape.name == "Routes" and layout.key in layout.found:
        _steps(layout, findings)


def _by_names(layout: Layout, name: str, known: Known, findings: Findings) -> None:
    """The column whose values are products is the product, and so for orders and lines."""
    present = layout.columns.get(name)
    if present is not None and (layout.read_as(present) or not layout.unread):
        return
    if layout.shape.exact and layout.shape.is_new(name):
        return
    names = known(name.removesuffix("s"))
    count = sum(1 for _ in names)

    def share(at: int) -> float:
        values = set(map(header_text, layout.cells(at)[:_SAMPLE]))
        return sum(value in names for value in values) / max(min(len(values), count), 1)

    best = max(layout.unread, key=share, default=None) if names else None
    if best is None or share(best) <= 0.5 or (present is not None and share(present) > 0):
        return
    # Small numbers are in many columns.
    is_sure = any(len(text) > 3 or not text.isdigit() for text in map(_shown, layout.cells(best)))
    is_sure |= name == "Lines" and words_of(layout.title(best)) == ("line",)
    if name in layout.shape.needed and is_sure:
        layout.found[name] = [best]
        say_read_as(name, best, layout, findings)
    elif is_sure or (name in layout.shape.needed and present is None):
        _take(layout, name, best, findings)


def _crews(layout: Layout, crews: Directory) -> None:
    """A column such as Operator or Setter that names no crew is asked about, and not read."""
    for name in layout.found.keys() & {"Crew", "Setup crew"}:
        at = layout.columns[name]
        is_sure = layout.read_as(at) or guess(layout.title(at), layout.shape) == (name, 0)
        if not (is_sure or any(header_text(cell) in crews for cell in layout.cells(at))):
            del layout.found[name]


def lacking(layout: Layout) -> list[str]:
    """The columns that few tables of this kind are without, and this one is."""
    shape, found = layout.shape, layout.found.keys()
    usual: dict[str, list[tuple[str, ...]]] = {
        "Orders": [
            ("Quantity", "Remaining", "Total hours"),
            ("Deadline",),
            ("Product", "Total hours"),
        ],
        "Products": [("Labour", "Rate")] * shape.is_per_piece,
    }
    return [group[0] for group in usual.get(shape.name, ()) if not found & group]


def _by_kind(layout: Layout, name: str, findings: Findings) -> None:
    """One whose header hints at it. Failing that, the only column of dates, or of whole numbers."""
    shape = layout.shape
    columns = [at for at, _ in likeliest(layout, [name])]
    hinted = [at for at in columns if name in hints(layout.title(at), shape)]
    if name == "Deadline":
        columns = [at for at in columns if content_of(layout.cells(at)) is Content.DATES]
        hinted = [at for at in hinted if at in columns]
    elif name == "Quantity":
        columns = [at for at in columns if all(map(str.isdigit, map(_shown, layout.cells(at))))]
    else:
        hinted = [at for at in hinted if hints(layout.title(at), shape)[0] == name]
        columns = []
    if hinted or (len(columns) == 1 and not hints(layout.title(columns[0]), shape)):
        _take(layout, name, (hinted or columns)[0], findings)


def _steps(layout: Layout, findings: Findings) -> None:
    """Where no Step tells a product's rows apart, one headed or numbered like it may."""
    rows, present = layout.grid.rows, layout.columns.get("Step")
    owners = [rows[row][layout.columns[layout.key]] for row in layout.body]

    def steps(at: int) -> int:
        return len(set(zip(owners, (rows[row][at] for row in layout.body), strict=True)))

    def is_like_a_step(at: int) -> bool:
        texts = list(map(header_text, layout.cells(at)))
        in_tens = all(re.fullmatch(r"\d+0", text) for text in texts) and int(texts[0]) == 10
        return "Step" in hints(layout.title(at), layout.shape) or (
            in_tens and steps(at) == len(owners)
        )

    if present is None or (steps(present) == len(set(owners)) and not layout.read_as(present)):
        columns = [at for at in layout.unread if is_like_a_step(at)]
        if columns and steps(best := max(columns, key=steps)) > len(set(owners)):
            _take(layout, "Step", best, findings)


def _take(layout: Layout, name: str, at: int, findings: Findings) -> None:
    layout.found[name] = [at]
    text = f"{quote(layout.name(at))} ({sample(layout.cells(at))}) was taken as {name}. Is it?"
    findings.ask(layout.question(at, text, name, "Carry"))
