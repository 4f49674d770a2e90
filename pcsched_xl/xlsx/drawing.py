"""The charts on a sheet. Pictures and shapes that share its drawing stay as they are."""

from xml.sax.saxutils import quoteattr

from pcsched_xl.xlsx import markup
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.chart import Chart
from pcsched_xl.xlsx.layout import SHEET_ORDER
from pcsched_xl.xlsx.markup import CHART, DRAWING, RELATION_ID, RELATIONS, Element
from pcsched_xl.xlsx.sheet_part import SheetPart

_XDR = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_PROPERTIES, _CHART_LINK = f".//{{{_XDR}}}cNvPr", f".//{{{CHART}}}chart"
_NAMESPACES = f'xmlns:xdr="{_XDR}" xmlns:a="{DRAWING}"'
_OFFICE = "application/vnd.openxmlformats-officedocument"
_EMU_PER_POINT = 12_700


class Drawing:
    """A chart is handled as its anchor element; one made here also has a `Chart` to describe it."""

    def __init__(self, sheet: SheetPart) -> None:
        self._sheet, self._package = sheet, sheet.workbook.package
        links = self._package.links(sheet.part, "drawing")
        self._part = links[0].target if links else ""
        self._made: dict[Element, tuple[str, Chart]] = {}

    def anchors(self) -> list[Element]:
        root = self._package.tree(self._part) if self._part else []
        needed = (_CHART_LINK, _PROPERTIES)
        return [each for each in root if all(each.find(part) is not None for part in needed)]

    def name(self, anchor: Element) -> str:
        return str(anchor.find(_PROPERTIES).get("name", ""))

    def add(self, chart: Chart, name: str, corner: Area, width: float, height: float) -> Element:
        package = self._package
        if not self._part:
            empty = f"<xdr:wsDr {_NAMESPACES}/>".encode()
            self._part = package.create(
                "xl/drawings/drawing{}.xml", f"{_OFFICE}.drawing+xml", empty
            )
            link_id = package.link(self._sheet.part, "drawing", self._part)
            markup.ensure(self._sheet.edit(), "drawing", SHEET_ORDER).set(RELATION_ID, link_id)
        part = package.create("xl/charts/chart{}.xml", f"{_OFFICE}.drawingml.chart+xml", b"")
        root = package.edit(self._part)
        number = max(
            (markup.whole(shape.get("id")) for shape in root.iterfind(_PROPERTIES)), default=1
        )
        size = f'cx="{round(width * _EMU_PER_POINT)}" cy="{round(height * _EMU_PER_POINT)}"'
        anchor = markup.parse(
            f"<xdr:oneCellAnchor {_NAMESPACES}><xdr:from>"
            f"<xdr:col>{corner.column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
            f"<xdr:row>{corner.row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff>"
            f'</xdr:from><xdr:ext {size}/><xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
            f'<xdr:cNvPr id="{number + 1}" name={quoteattr(name)}/><xdr:cNvGraphicFramePr/>'
            '</xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
            f'<a:graphic><a:graphicData uri="{CHART}"><c:chart xmlns:c="{CHART}" '
            f'xmlns:r="{RELATIONS}" r:id="{package.link(self._part, "chart", part)}"/>'
            "</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:oneCellAnchor>"
        )
        root.append(anchor)
        self._made[anchor] = part, chart
        return anchor

    def delete(self, anchor: Element) -> None:
        self._package.edit(self._part).remove(anchor)
        self._package.unlink(self._part, anchor.find(_CHART_LINK).get(RELATION_ID))
        self._made.pop(anchor, None)

    def flush(self) -> None:
        for part, chart in self._made.values():
            self._package.write(part, markup.DECLARATION + chart.to_xml().encode())
