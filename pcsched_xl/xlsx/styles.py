"""The workbook's cell formats. Existing ones never change; new ones are added at the end."""

from collections.abc import Callable
from copy import deepcopy
from typing import TypeAlias

from pcsched_xl.xlsx import stylesheet
from pcsched_xl.xlsx.markup import Element, append, ensure, remove, tag, whole
from pcsched_xl.xlsx.package import Package

# What to change, such as ("font", "b", "1") or ("fill", "FFD9E1F2").
Change: TypeAlias = tuple[str, ...]

_BORDER_ORDER = ("start", "end", "left", "right", "top", "bottom", "diagonal")
_BUILT_IN = {
    **dict(enumerate(["General", "0", "0.00", "#,##0", "#,##0.00"])),
    **dict.fromkeys(range(5, 9), "$#,##0.00"),
    **dict(enumerate(["0%", "0.00%", "0.00E+00", "# ?/?", "# ??/??", "m/d/yyyy", "d-mmm-yy"], 9)),
    **dict(enumerate(["d-mmm", "mmm-yy", "h:mm AM/PM", "h:mm:ss AM/PM", "h:mm", "h:mm:ss"], 16)),
    22: "m/d/yyyy h:mm",
    **dict(enumerate(["mm:ss", "[h]:mm:ss", "mm:ss.0", "##0.0E+0", "@"], 45)),
}
# Built-in numbers whose exact look depends on the language: East Asian and Thai dates and times.
_REGIONAL = {
    **dict.fromkeys([*range(27, 32), 36, *range(50, 59), *range(71, 75), 77, 81], "yyyy/m/d"),
    **dict.fromkeys([*range(32, 36), 75, 76, 78, 79, 80], "h:mm"),
}


class Styles:
    """A style is an index into the list of cell formats."""

    def __init__(self, package: Package, workbook_part: str) -> None:
        self._package = package
        self._sheets = package.linked(workbook_part, "worksheet")
        self._part = stylesheet.mended(package, workbook_part)
        self._root = package.tree(self._part)
        custom = self._root.iterfind(f"{tag('numFmts')}/{tag('numFmt')}")
        self._custom = {whole(f.get("numFmtId")): str(f.get("formatCode")) for f in custom}
        self._items: dict[str, list[Element]] = {}
        self._places: dict[str, dict[object, int]] = {}
        self._changed: dict[tuple[int, Change], int] = {}
        self._formats: dict[int, str] = {}

    def number_format(self, style: int) -> str:
        if style not in self._formats:
            formats = self._list("cellXfs")
            number = whole(formats[style].get("numFmtId")) if style < len(formats) else 0
            known = self._custom.get(number) or _BUILT_IN.get(number) or _REGIONAL.get(number)
            self._formats[style] = known or "General"
        return self._formats[style]

    def cover_sheets(self) -> None:
        """See that each style which the sheets use exists, so that no new one takes its number."""
        if self._sheets:
            stylesheet.cover(self._package, self._part, self._sheets)
            self._sheets = []
            self._items.clear()

    def changed(self, style: int, change: Change) -> int:
        """The style that is like `style` but for one change."""
        if (style, change) not in self._changed:
            steps: dict[str, Callable[..., None]] = {
                "number": self._set_number,
                "font": self._set_font,
                "fill": self._set_fill,
                "border": self._set_border,
                "align": _set_alignment,
                "quote": _set_quote,
            }
            xf = self._copy("cellXfs", style)
            steps[change[0]](xf, *change[1:])
            self._changed[style, change] = self._place("cellXfs", xf)
        return self._changed[style, change]

    def highlight(self, fill: str | None, colour: str | None, bold: bool = False) -> int:
        """The index of a conditional format's look."""
        dxf = self._root.makeelement(tag("dxf"))
        font = append(dxf, "font") if bold or colour else None
        if bold:
            append(font, "b")
        if colour:
            append(font, "color", rgb=colour)
        if fill:
            append(append(append(dxf, "fill"), "patternFill"), "bgColor", rgb=fill)
        return self._place("dxfs", dxf)

    def _list(self, name: str) -> list[Element]:
        if name not in self._items:
            self._items[name] = self._root.findall(f"{tag(name)}/*")
        return self._items[name]

    def _copy(self, name: str, index: int) -> Element:
        items = self._list(name)
        return deepcopy(items[index if index < len(items) else 0])

    def _place(self, name: str, element: Element) -> int:
        """Find an equal entry or add this one, so that repeated runs do not grow the file."""
        self.cover_sheets()
        items = self._list(name)
        if name not in self._places:
            self._places[name] = {_identity(item): i for i, item in enumerate(items)}
        place = self._places[name].setdefault(_identity(element), len(items))
        if place == len(items):
            items.append(element)
            parent = ensure(self._package.edit(self._part), name, stylesheet.ORDER)
            parent.append(element)
            parent.set("count", str(len(items)))
        return place

    def _set_number(self, xf: Element, code: str) -> None:
        known = {**_BUILT_IN, **self._custom}
        number = next((number for number, text in known.items() if text == code), None)
        if number is None:
            # Conditional formats number their own formats in the same series.
            taken = (whole(f.get("numFmtId")) for f in self._root.iter(tag("numFmt")))
            number = max([stylesheet.FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
            self._custom[number] = code
            entry = {"numFmtId": str(number), "formatCode": code}
            self._place("numFmts", self._root.makeelement(tag("numFmt"), entry))
        xf.attrib.update({"numFmtId": str(number), "applyNumberFormat": "1"})

    def _set_font(self, xf: Element, name: str, value: str) -> None:
        font = self._copy("fonts", whole(xf.get("fontId")))
        remove(font, name)
        append(font, name).set("rgb" if name == "color" else "val", value)
        stylesheet.put_in_order(font)
        xf.attrib.update({"fontId": str(self._place("fonts", font)), "applyFont": "1"})

    def _set_fill(self, xf: Element, colour: str) -> None:
        fill = self._root.makeelement(tag("fill"))
        pattern = append(fill, "patternFill", patternType="solid" if colour else "none")
        if colour:
            append(pattern, "fgColor", rgb=colour)
        xf.attrib.update({"fillId": str(self._place("fills", fill)), "applyFill": "1"})

    def _set_border(self, xf: Element, side: str, weight: str, colour: str) -> None:
        border = self._copy("borders", whole(xf.get("borderId")))
        edge = ensure(border, side, _BORDER_ORDER)
        edge.clear()
        edge.set("style", weight)
        append(edge, "color", rgb=colour)
        xf.attrib.update({"borderId": str(self._place("borders", border)), "applyBorder": "1"})


def _set_alignment(xf: Element, name: str, value: str) -> None:
    ensure(xf, "alignment", ("alignment", "protection")).set(name, value)
    xf.set("applyAlignment", "1")


def _set_quote(xf: Element) -> None:
    xf.set("quotePrefix", "1")


def _identity(element: Element) -> object:
    return element.tag, frozenset(element.attrib.items()), tuple(map(_identity, element))
