"""What a planner does to a sheet before clicking: filtering it, and protecting it."""

from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.layout import SHEET_ORDER
from pcsched_xl.xlsx.markup import append, ensure, tag


def filter_out(sheet, *rows, over=None, table=0):
    """Hide rows with the sheet's own filter `over` an address, or else with a table's."""
    file = sheet.api
    if over:
        element = ensure(file.edit(), "autoFilter", SHEET_ORDER)
        element.set("ref", over)
        ensure(file.root, "sheetPr", SHEET_ORDER).set("filterMode", "1")
        name = file.workbook.names.define(
            "_FilterDatabase", Area.parse(over).reference(file.name), file
        )
        name.attrib.update({"name": "_xlnm._FilterDatabase", "hidden": "1"})
    else:
        element = file.tables[table].edit().find(tag("autoFilter"))
    append(append(append(element, "filterColumn", colId="1"), "filters"), "filter", val="Ash")
    hide(sheet, *rows)


def hide(sheet, *rows):
    for row in rows:
        sheet.api.layout.set_rows(Area(row, 1), hidden="1")


def hidden(sheet):
    return sheet.api.layout.hidden_rows(Area(1, 1, 1000))


def protect(sheet):
    ensure(sheet.api.edit(), "sheetProtection", SHEET_ORDER).set("sheet", "1")
