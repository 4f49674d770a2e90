"""A workbook with as many kinds of part as a planner's own may have."""

import io
import struct
import zipfile
import zlib

import xlsxwriter

from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.chart import Chart, Series


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, change):
    """Replace a workbook's parts by what `change` makes of them, in place."""
    contents = parts(path)
    change(contents)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return path


def replace_in(path, part, old, new):
    def change(contents):
        assert old in contents[part]
        contents[part] = contents[part].replace(old, new)

    return rewrite(path, change)


def _picture():
    def chunk(kind, data):
        check = struct.pack(">I", zlib.crc32(kind + data))
        return struct.pack(">I", len(data)) + kind + data + check

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(b"\0\0"))
    return io.BytesIO(b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b""))


def add_features(book):
    """Add the sheet "My notes" and a chart sheet to an open XlsxWriter workbook."""
    sheet = book.add_worksheet("My notes")
    bold = book.add_format({"bold": True})
    columns = [{"header": "Month"}, {"header": "Sales"}]
    sheet.add_table("A1:B4", {"name": "Sales", "columns": columns, "data": [["May", 3]] * 3})
    sheet.write_formula("D1", "=SUM(B2:B4)", None, 9)
    sheet.write_array_formula("D2:D3", "{=B2:B3*2}", None, 6)
    sheet.write_dynamic_array_formula("E2:E4", "=B2:B4", None, 3)
    sheet.write_rich_string("D5", "plain ", bold, "bold")
    sheet.write_url("D6", "internal:'My notes'!A1", string="Top")
    sheet.write_comment("D7", "A note")
    sheet.merge_range("D8:E8", "Merged", bold)
    sheet.set_row(9, 30, bold, {"hidden": True, "level": 1})
    sheet.data_validation("B2:B4", {"validate": "integer", "criteria": ">", "value": 0})
    sheet.conditional_format("B2:B4", {"type": "data_bar", "data_bar_2010": True})
    sheet.add_sparkline("F1", {"range": "B2:B4"})
    sheet.insert_textbox("H1", "A text box")
    sheet.insert_image("H10", "dot.png", {"image_data": _picture()})
    sheet.freeze_panes(1, 0)
    sheet.print_area("A1:F9")
    charts = [book.add_chart({"type": "pie"}) for _ in range(2)]
    for chart in charts:
        chart.add_series({"values": "='My notes'!$B$2:$B$4"})
    sheet.insert_chart("H12", charts[0])
    book.add_chartsheet("Pie").set_chart(charts[1])
    book.set_custom_property("Owner", "Planning")


def rich_book(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("First").write("A1", "one")
        add_features(book)
    return path


def add_chart(sheet, name, header, values):
    """A bar chart of one series, as the planner might add to a sheet of a file."""
    series = Series(Area.parse(header), Area.parse(values), "2F6DB5")
    sheet.api.drawing.add(Chart(sheet.api, "bar_clustered", [series]), name, Area(20, 17), 300, 200)
