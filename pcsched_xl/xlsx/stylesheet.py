"""Making a stylesheet whole, where a program left it missing, empty or short.

Excel shows a cell plain if its style does not exist. Once we add styles, that number would be
one of ours, so every number that is in use gets a plain entry first.
"""

import re
from collections.abc import Iterable
from copy import deepcopy

from lxml import etree

from pcsched_xl.xlsx.markup import MAIN, Element, append, drop_empty, ensure, local, tag, whole
from pcsched_xl.xlsx.package import SPREADSHEET, Package

ORDER = (
    *("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"),
    *("tableStyles", "colors", "extLst"),
)
_FONT_ORDER = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz"),
    *("color", "name", "family", "charset", "scheme"),
)
FIRST_CUSTOM_FORMAT = 164

# Some readers look for the stylesheet here, whatever the links say.
_PART = "xl/styles.xml"
_IDS = 'numFmtId="0" fontId="0" fillId="0" borderId="0"'
# The entries that each list must start with. The first is the plain one.
_FIRST = {
    "fonts": ['<font><sz val="11"/><name val="Calibri"/></font>'],
    "fills": [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")],
    "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
    "cellStyleXfs": [f"<xf {_IDS}/>"],
    "cellXfs": [f'<xf {_IDS} xfId="0"/>'],
    "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
}
_LISTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"}
_IN_USE = re.compile(rb"""\s(?:s|style|dxfId)=["']\d{1,5}["']""")
# Excel holds about 65,000 styles, and ours need room.
_MOST_STYLES = 60_000


def mended(package: Package, workbook_part: str) -> str:
    """The workbook's stylesheet, made if need be. A sound one is not touched."""
    part = _settle(package, workbook_part)
    root = package.tree(part)
    # Some libraries write a font's parts out of order. That alone is no reason to save it anew.
    for font in root.iter(tag("font")):
        put_in_order(font)
    before = etree.tostring(root)
    drop_empty(root)
    _mend_entries(root)
    _mend_lists(root)
    if etree.tostring(root) != before:
        package.edit(part)
    return part


def _settle(package: Package, workbook_part: str) -> str:
    """Give the workbook one link, to a stylesheet in the usual place."""
    links = package.links(workbook_part, "styles")
    part = next((link.target for link in links if link.target in package), _PART)
    text = package.read(part) if part in package else b""
    if not re.search(rb"<[^?!]", text) or package.tree(part).tag != tag("styleSheet"):
        text = f'<styleSheet xmlns="{MAIN}"/>'.encode()
    elif [link.target for link in links] == [_PART]:
        return _PART
    for link in links:
        package.unlink(workbook_part, link.id)
    package.write(_PART, text)
    package.respell(_PART)
    package.set_content_type(_PART, f"{SPREADSHEET}.styles+xml")
    package.link(workbook_part, "styles", _PART)
    return _PART


def _mend_entries(root: Element) -> None:
    for element in root.xpath(".//*[@val=''][not(*)]") + [
        entry
        for entry in root.iter(tag("numFmt"))
        if whole(entry.get("numFmtId"), -1) < 0 or not entry.get("formatCode")
    ]:
        element.getparent().remove(element)
    for fill in root.iterfind(f"{tag('fills')}/{tag('fill')}"):
        if not len(fill):
            append(fill, "patternFill", patternType="none")
    for colour in root.xpath(".//*[@rgb]"):
        if digits := re.fullmatch("#?([0-9A-Fa-f]{6})", colour.get("rgb")):
            colour.set("rgb", f"FF{digits[1]}")
    for number, style in enumerate(root.iter(tag("cellStyle")), 1):
        style.set("name", style.get("name") or f"Style {number}")
        style.set("xfId", style.get("xfId", "0"))


def _mend_lists(root: Element) -> None:
    for name, first in _FIRST.items():
        _extend(root, name, map(_entry, first[len(_entries(root, name)) :]))
    sizes = {key: len(_entries(root, name)) for key, name in _LISTS.items()}
    formats = {whole(entry.get("numFmtId")) for entry in _entries(root, "numFmts")}
    for entry in root.iter(tag("xf"), tag("cellStyle")):
        for key, size in sizes.items():
            if whole(entry.get(key, "0"), size) >= size:
                entry.set(key, "0")
        number = whole(entry.get("numFmtId", "0"), FIRST_CUSTOM_FORMAT)
        if number >= FIRST_CUSTOM_FORMAT and number not in formats:
            entry.set("numFmtId", "0")


def cover(package: Package, part: str, sheets: Iterable[str]) -> None:
    """Add plain styles, and conditional ones, up to the highest that the sheets use."""
    root = package.tree(part)
    used = {found for sheet in sheets for found in package.matches(sheet, _IN_USE)}
    plain = {"cellXfs": _entries(root, "cellXfs")[0], "dxfs": _entry("<dxf/>")}
    for name, entry in plain.items():
        ours = (found for found in used if (b"dxfId" in found) == (name == "dxfs"))
        numbers = (int(found.partition(b"=")[2][1:-1]) for found in ours)
        needed = max((number + 1 for number in numbers if number < _MOST_STYLES), default=0)
        if (short := needed - len(_entries(root, name))) > 0:
            _extend(package.edit(part), name, (deepcopy(entry) for _ in range(short)))


def put_in_order(font: Element) -> None:
    font[:] = sorted(font, key=lambda child: (*_FONT_ORDER, local(child)).index(local(child)))


def _entries(root: Element, name: str) -> list[Element]:
    return list(root.iterfind(f"{tag(name)}/*"))


def _entry(text: str) -> Element:
    return etree.fromstring(f'<list xmlns="{MAIN}">{text}</list>')[0]


def _extend(root: Element, name: str, entries: Iterable[Element]) -> None:
    if added := list(entries):
        parent = ensure(root, name, ORDER)
        parent.extend(added)
        parent.set("count", str(len(_entries(root, name))))
