"""The other kinds of file: HTML, XML 2003, .ods, .xlsb and .xls."""

import io
import struct
import zipfile
from collections.abc import Iterator

from pcsched_xl.reading.files.foreign import Foreign
from pcsched_xl.xlsx.kinds import kind_of

_PAGE = (
    b'<html><meta charset="cp1252"><table><tr><th colspan="2">Product</th></tr>'
    b'<tr style="display:none"><td rowspan="2">a<br/>\xe9</td><td x:num="1.5">2</td></tr>'
    b"<tr><td><table><tr><td>1</td></tr></table></td></tr></table></html>"
)
_MAIL = b"MIME-Version: 1.0\nContent-Type: text/html; charset=cp1252\n\n" + _PAGE
_XML = (
    b'<Workbook><Date1904/><Style ID="d"><NumberFormat Format="Short Date"/></Style>'
    b'<Worksheet Name="A"><Table><Row Index="2" Span="0" Hidden="1">'
    b'<Cell Index="2" MergeAcross="1" MergeDown="1" StyleID="d"><Data Type="Number">4</Data></Cell>'
    b'<Cell Formula="=1"><Data Type="DateTime">2027-03-01T06:30:00.000</Data></Cell>'
    b"</Row></Table><Visible>SheetHidden</Visible></Worksheet></Workbook>"
)
_OPEN = b"urn:oasis:names:tc:opendocument:xmlns"
_ODS = (
    b'<office:document-content xmlns:office="%s:office:1.0" xmlns:table="%s:table:1.0" '
    b'xmlns:text="%s:text:1.0"><table:table table:name="A">'
    b'<table:table-row table:number-rows-repeated="2" table:visibility="collapse">'
    b'<table:table-cell table:number-columns-repeated="2"/>'
    b'<table:table-cell office:value-type="float" office:value="1" table:number-rows-spanned="1"/>'
    b'<table:table-cell office:value-type="time" office:time-value="PT30H00M00S"/>'
    b'<table:table-cell office:value-type="string"><text:p>a<text:s text:c="2"/></text:p>'
    b"</table:table-cell></table:table-row></table:table></office:document-content>"
) % (_OPEN, _OPEN, _OPEN)
_LINK = (
    '<Relationships><Relationship Id="r" Target="{}" Type="http://schemas.openxmlformats.org/'
    'officeDocument/2006/relationships/{}"/></Relationships>'
)


def _record(kind: int, body: bytes = b"") -> bytes:
    return (
        bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body
    )


def _biff(kind: int, body: bytes = b"") -> bytes:
    return struct.pack("<HH", kind, len(body)) + body


_XLS = b"".join(
    [
        _biff(0x809, struct.pack("<HH12x", 0x600, 5)),
        _biff(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"A") + _biff(10),
        _biff(0x809, struct.pack("<HH12x", 0x600, 16)),
        _biff(0x200, struct.pack("<IIHHH", 0, 1, 0, 1, 0)),
        _biff(0x203, struct.pack("<HHHd", 0, 0, 0, 1.5)) + _biff(10),
    ]
)


def _compound(stream: bytes) -> bytes:
    """A file of 512-byte sectors: its table, its directory, and one stream of 4096 bytes."""
    head = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16)
    head += struct.pack("<5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    table = struct.pack("<10i", -3, -2, *range(3, 10), -2)

    def entry(name: str, kind: int, child: int, start: int, size: int) -> bytes:
        fields = 2 * len(name) + 2, kind, 1, -1, -1, child, start, size
        return struct.pack("<64sHBB3i36xiQ", name.encode("utf-16-le"), *fields)

    entries = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = head.ljust(512, b"\xff"), table.ljust(512, b"\xff"), entries.ljust(512, b"\0")
    return b"".join(sectors) + stream.ljust(4096, b"\0")


_TAB = _record(156, struct.pack("<3I2sI2s", 0, 1, 1, b"r", 1, b"A"))
_XLSB = b"".join(
    [
        _record(129) + _record(148, bytes(16)) + _record(145) + _record(0, bytes(17)),
        _record(5, struct.pack("<IId", 0, 0, 1.5)) + _record(3, struct.pack("<IIB", 1, 0, 7)),
        _record(146) + _record(176, struct.pack("<4I", 0, 1, 0, 0)) + _record(130),
    ]
)
# For each first byte: the part that the rest of the input becomes, and the parts around it.
_PACKAGES: dict[bytes, tuple[str, dict[str, str | bytes]]] = {
    b"O": (
        "content.xml",
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
        },
    ),
    b"B": (
        "xl/worksheets/sheet.bin",
        {
            "_rels/.rels": _LINK.format("xl/workbook.bin", "officeDocument"),
            "xl/_rels/workbook.bin.rels": _LINK.format("worksheets/sheet.bin", "worksheet"),
            "xl/workbook.bin": _record(131) + _record(143) + _TAB + _record(144) + _record(132),
        },
    ),
}


def seeds() -> Iterator[bytes]:
    yield from (_PAGE, _MAIL, _XML, _compound(_XLS), b"X" + _XLS, b"O" + _ODS, b"B" + _XLSB)


def run(data: bytes) -> None:
    if data[:1] == b"X":
        data = _compound(data[1:])
    elif data[:1] in _PACKAGES:
        (name, parts), content = _PACKAGES[data[:1]], io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for part, text in (parts | {name: data[1:]}).items():
                archive.writestr(part, text)
        data = content.getvalue()
    if (kind := kind_of(data, "file")) not in ("text", "xlsx"):
        file = Foreign(data, kind, "file")
        for sheet in file.sheets:
            file.head(sheet)
            grid = file.grid(sheet)
            grid.fill_merged(range(len(grid.rows)), range(grid.width))
