"""The tables of a web page, which many business systems export under the name .xls.

As in Excel, they come one below another on one sheet. The page is read as a stream of tags, so no
tree is built, and nothing that it refers to is fetched.
"""

import codecs
import email
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from lxml import etree

from pcsched_xl.notices import Refusal
from pcsched_xl.reading.files.decoding import decode
from pcsched_xl.reading.files.survey import Survey
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.kinds import is_mail
from pcsched_xl.xlsx.markup import whole

_CHARSET = re.compile(rb"""<(?:meta|\?xml)[^<>]{0,200}?(?:charset|encoding)=["']?([\w-]+)""", re.I)
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
# A shown number, as against a date, a time or a percentage, whose stored value means less.
_FIGURE = re.compile(r"[^\w%]{0,4}\d{1,3}(?:[,.' ]?\d{3})*(?:[.,]\d+)?[^\w%]{0,4}|#+")
_UNSEEN = ("script", "style", "title", "xml")
_BREAKS = ("br", "p", "div", "li")
_WIDEST_SPAN = 1000  # as in a browser
_PIECE = 2**16


@dataclass
class _Table:
    """A table that is open: its row so far, and the cells above that reach down into it."""

    cells: list[tuple[Mapping[str, str], list[str]]] = field(default_factory=list)
    in_cell: bool = False
    hidden: bool = False
    reaching: list[Area] = field(default_factory=list)


class _Reader:
    """Takes the parser's events."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._row, self._unseen = survey, 0, 0
        self._tables = [_Table()]  # for rows that stand in no table

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        table = self._tables[-1]
        if tag == "table":
            self._tables.append(_Table())
        elif tag == "tr":
            if table.cells:
                self._end_row(table)
            table.hidden = "hidden" in attributes or bool(
                _HIDDEN.search(attributes.get("style", ""))
            )
        elif tag in ("td", "th"):
            self._survey.spend(1)
            table.cells.append((dict(attributes), []))
            table.in_cell = True
        elif tag in _UNSEEN:
            self._unseen += 1
        elif tag in _BREAKS:
            self.data(" ")

    def data(self, text: str) -> None:
        table = self._tables[-1]
        if table.in_cell and not self._unseen:
            table.cells[-1][1].append(text)

    def end(self, tag: str) -> None:
        table = self._tables[-1]
        if tag in ("td", "th"):
            table.in_cell = False
        elif tag == "tr":
            self._end_row(table)
        elif tag in _UNSEEN:
            self._unseen -= 1
        elif tag in ("table", "thead", "tbody", "tfoot"):
            self._end_group(table)
            if tag == "table" and len(self._tables) > 1:
                self._tables.pop()

    def close(self) -> None:
        self._end_group(self._tables[-1])

    def _end_group(self, table: _Table) -> None:
        if table.cells:
            self._end_row(table)
        self._end_merges(table, everything=True)

    def _end_merges(self, table: _Table, everything: bool) -> None:
        """A cell reaches no further down than its group of rows."""
        for area in table.reaching:
            if everything or area.last_row <= self._row:
                self._survey.merges.append(
                    area._replace(rows=min(area.rows, self._row - area.row + 1))
                )
        table.reaching = [] if everything else [a for a in table.reaching if a.last_row > self._row]

    def _end_row(self, table: _Table) -> None:
        self._row += 1
        self._survey.spend(1 + len(table.reaching))
        covered = {area.column: area.columns for area in table.reaching}
        column = 1
        for attributes, pieces in table.cells:
            while column in covered:
                column += covered[column]
            self._survey.put(
                self._row, column, _value(attributes, " ".join("".join(pieces).split()))
            )
            rows, columns = (max(whole(attributes.get(key)), 1) for key in ("rowspan", "colspan"))
            columns = min(columns, _WIDEST_SPAN)
            if rows * columns > 1:
                table.reaching.append(Area(self._row, column, rows, columns))
            column += columns
        if table.hidden:
            self._survey.hidden.append(range(self._row, self._row + 1))
        table.cells, table.in_cell, table.hidden = [], False, False
        self._end_merges(table, everything=False)


def read_page(data: bytes, file: str) -> Survey:
    survey = Survey("Table", file)
    text = _text(data)
    parser = etree.HTMLParser(target=_Reader(survey), no_network=True)  # type: ignore[arg-type]
    for start in range(0, len(text), _PIECE):
        parser.feed(text[start : start + _PIECE])
    parser.close()
    if any(error.level == etree.ErrorLevels.FATAL for error in parser.feed_error_log):
        raise ValueError("the parser gave up before the end")
    if not survey.rows:
        raise Refusal(f"{file} is a web page with no table. Open it in Excel and save it as .xlsx.")
    if not re.search("</table", text[text.lower().rfind("<table") + 1 :], re.IGNORECASE):
        raise Refusal(f"{file} ends in the middle of its table. Export it again.")
    return survey


def _text(data: bytes) -> str:
    if not is_mail(data):
        return _decoded(data, None)
    parts = email.message_from_bytes(data.lstrip()).walk()
    pages = [(p.get_payload(decode=True), p) for p in parts if p.get_content_type() == "text/html"]
    texts = (
        _decoded(page, p.get_content_charset()) for page, p in pages if isinstance(page, bytes)
    )
    return "".join(re.sub("(?i)</(?:html|body)>", "", text) for text in texts) or " "


def _decoded(data: bytes, charset: str | None) -> str:
    """Sound UTF-8 is UTF-8, whatever the page says. Otherwise its word counts, then our guess."""
    declared = _CHARSET.search(data[:4096])
    charset = charset or (declared[1].decode() if declared else None)
    with suppress(UnicodeDecodeError):
        if b"\0" not in data[:4096]:
            return data.decode("utf-8-sig")
    with suppress(LookupError, ValueError):
        if charset and not (name := codecs.lookup(charset).name).startswith("utf"):
            return data.decode("cp1252" if name in ("iso8859-1", "ascii") else name)
    return decode(data)[0]


def _value(attributes: Mapping[str, str], text: str) -> object:
    """Excel's and LibreOffice's own pages carry the exact number beside the rounded one."""
    exact = attributes.get("x:num") or attributes.get("sdval")
    if exact and len(text) < 40 and _FIGURE.fullmatch(text):
        with suppress(ValueError):
            return float(exact)
    return text or None
