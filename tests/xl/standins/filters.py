"""Filters. They are kept as in a file: criteria in an `autoFilter`, and rows that are hidden."""

from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import tag
from tests.xl.standins.member import Part, Refused


class AutoFilter(Part):
    """A sheet's or a table's. `edit` gives the XML that holds it."""

    def __init__(self, sheet, element, edit):
        self.sheet, self.element, self.edit = sheet, element, edit
        self.area = Area.parse(element.get("ref"))

    @classmethod
    def within(cls, sheet, root, edit):
        element = root.find(tag("autoFilter"))
        return None if element is None else cls(sheet, element, edit)

    def _fields(self):
        return {int(each.get("colId")) + 1 for each in self.element.iter(tag("filterColumn"))}

    FilterMode = property(lambda self: bool(self._fields()))

    def ShowAllData(self):
        for field in self._fields():
            self.clear_field(field)

    def clear_field(self, field):
        if self.sheet.ProtectContents:
            raise Refused("The sheet is protected.")
        self.edit()
        self.element[:] = [e for e in self.element if e.get("colId") != str(field - 1)]
        if not self.FilterMode:
            self.sheet.file.layout.set_rows(self.area, hidden=None)
            for settings in self.sheet.file.root.iter(tag("sheetPr")):
                settings.attrib.pop("filterMode", None)


def shown(sheet, area):
    """The blocks of an area that Excel acts on. Under any filter, it passes over hidden rows.

    It does act on a lone cell, and on rows hidden by hand on a sheet with no filter.
    """
    if area[2:] == (1, 1) or not any(each.FilterMode for each in sheet.filters()):
        return [area]
    hidden = sheet.file.layout.hidden_rows(area)
    edges = zip([area.row - 1, *hidden], [*hidden, area.last_row + 1], strict=True)
    return [area._replace(row=a + 1, rows=b - a - 1) for a, b in edges if b - a > 1]
