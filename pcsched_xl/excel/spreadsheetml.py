"""A range as XML Spreadsheet 2003, in which Excel for Windows tells all its formats at once."""

from dataclasses import dataclass, field

from lxml import etree

from pcsched_xl.xlsx.address import Area

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
# The XML has names for Excel's built-in formats. Those that are left out are plain numbers.
NAMED_FORMATS = {
    "Short Time": "h:mm",
    "Medium Time": "h:mm AM/PM",
    "Long Time": "h:mm:ss AM/PM",
    "General Date": "m/d/yyyy h:mm",
    **dict.fromkeys(("Short Date", "Medium Date", "Long Date"), "m/d/yyyy"),
    "Percent": "0.00%",
    **dict.fromkeys(("Fixed", "Standard", "Scientific", "Currency", "Euro Currency"), "0.00"),
    **dict.fromkeys(("General Number", "Yes/No", "True/False", "On/Off"), "General"),
}


@dataclass
class Description:
    """Rows and columns are the sheet's. In `codes`, row or column 0 stands for a whole line."""

    codes: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)
    merges: list[Area] = field(default_factory=list)

    def number_format(self, row: int, column: int) -> str:
        places = ((row, column), (row, 0), (0, column), (0, 0))
        return next((self.codes[place] for place in places if place in self.codes), "General")


def describe(xml: str, area: Area) -> Description:
    root = etree.fromstring(xml.encode(), etree.XMLParser(resolve_entities=False, huge_tree=True))
    codes, found = _codes(root), Description()

    def note(element: etree._Element, row: int, column: int) -> None:
        if (style := element.get(f"{_SS}StyleID")) in codes:
            found.codes[row, column] = codes[style]

    def run(element: etree._Element, last: int, span: str) -> range:
        first = int(element.get(f"{_SS}Index", last + 1))
        return range(first, first + int(element.get(f"{_SS}{span}", 0)) + 1)

    down, across, last = area.row - 1, area.column - 1, 0
    for table in root.iter(f"{_SS}Table"):
        note(table, 0, 0)
    for element in root.iter(f"{_SS}Column"):
        for last in run(element, last, "Span"):  # noqa: B020
            note(element, 0, across + last)
    row = 0
    for line in root.iter(f"{_SS}Row"):
        for row in run(line, row, "Span"):  # noqa: B020
            note(line, down + row, 0)
            if line.get(f"{_SS}Hidden") == "1":
                found.hidden.add(down + row)
        last = 0
        for cell in line.iter(f"{_SS}Cell"):
            columns = run(cell, last, "MergeAcross")
            rows, last = int(cell.get(f"{_SS}MergeDown", 0)) + 1, columns[-1]
            note(cell, down + row, across + columns[0])
            if rows > 1 or len(columns) > 1:
                found.merges.append(Area(down + row, across + columns[0], rows, len(columns)))
    return found


def _codes(root: etree._Element) -> dict[str, str]:
    """Each style's number format. A style's parent comes before it."""
    codes: dict[str, str] = {}
    for style in root.iter(f"{_SS}Style"):
        own = style.find(f"{_SS}NumberFormat")
        inherited = codes.get(style.get(f"{_SS}Parent", "Default"), "General")
        code = inherited if own is None else own.get(f"{_SS}Format", "General")
        codes[style.get(f"{_SS}ID", "")] = NAMED_FORMATS.get(code, code)
    return codes
