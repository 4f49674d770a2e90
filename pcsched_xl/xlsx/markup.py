"""The XML namespaces of a workbook, and small steps on its trees."""

import codecs
import re
from collections.abc import Sequence
from typing import Any, TypeAlias
from xml.sax.saxutils import escape

from lxml import etree

# lxml's stubs type attributes as `str | bytes`, which would need a cast at nearly every use.
Element: TypeAlias = Any

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/main"
CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
RELATION_ID = f"{{{RELATIONS}}}id"
DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# A comment in the middle of a value would cut it in two.
PARSING: dict[str, Any] = {
    "resolve_entities": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}

_MAY_BE_EMPTY = frozenset({"name", "val", "formatCode", "text", "uri", RELATION_ID})
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


def local(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


def parse(text: bytes | str) -> Element:
    return etree.fromstring(text, etree.XMLParser(**PARSING))


def without_lead(data: bytes) -> bytes:
    """Exports often put blank lines before the XML declaration, where none may be."""
    return data.removeprefix(codecs.BOM_UTF8).lstrip()


def drop_empty(root: Element) -> bool:
    """Remove the attributes that are empty but hold no text, and say whether there were any.

    Excel reads them as absent. Other programs try to make a number of them, and fail.
    """
    empty = [
        (element, name)
        for element in root.xpath("descendant-or-self::*[@*='']")
        for name, value in element.items()
        if not value and name not in _MAY_BE_EMPTY and element.tag.startswith(tag(""))
    ]
    for element, name in empty:
        del element.attrib[name]
    return bool(empty)


def whole(text: str | None, default: int = 0) -> int:
    """An attribute that should be a count or an index, or the default if it is none."""
    text = (text or "").strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 11 else default


def serialise(root: Element) -> bytes:
    return DECLARATION + etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def append(parent: Element, child: str, /, **attributes: str) -> Element:
    return etree.SubElement(parent, tag(child), attributes)


def insert(parent: Element, name: str, order: Sequence[str]) -> Element:
    """Add a child at the place that the schema's `order` gives it."""
    earlier = order[: order.index(name) + 1]
    place = max((i + 1 for i, child in enumerate(parent) if local(child) in earlier), default=0)
    element = append(parent, name)
    parent.insert(place, element)
    return element


def ensure(parent: Element, name: str, order: Sequence[str]) -> Element:
    found = parent.find(tag(name))
    return insert(parent, name, order) if found is None else found


def remove(parent: Element, name: str) -> None:
    for child in parent.findall(tag(name)):
        parent.remove(child)


def decode_text(text: str) -> str:
    """Undo the _x000D_ escapes in which a workbook keeps what XML cannot hold."""
    if "_x" not in text:
        return text
    decoded = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def encode_text(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def content(text: str) -> str:
    """Any text, made safe to stand between two tags."""
    return escape(encode_text(text))


def rich_text(element: Element) -> str:
    """The text of a shared or inline string, without its phonetic guide."""
    plain, run = tag("t"), tag("r")
    pieces = (
        child.text if child.tag == plain else child.findtext(plain)
        for child in element
        if child.tag in (plain, run)
    )
    return decode_text("".join(piece or "" for piece in pieces))
