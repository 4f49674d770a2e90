"""The filters on a sheet: its own, and those of its tables.

A file holds a filter's criteria, and apart from them which rows are hidden. Excel does not apply
the criteria again on opening, so both have to go when the rows change.
"""

from collections.abc import Iterator
from contextlib import suppress

from pcsched_xl.xlsx.address import WHOLE_SHEET, Area
from pcsched_xl.xlsx.markup import Element, is_true, remove, tag
from pcsched_xl.xlsx.names import Names
from pcsched_xl.xlsx.tables import Table
from pcsched_xl.xlsx.worksheet import Worksheet

# The hidden name in which Excel keeps the range of a sheet's own filter.
_DATABASE = "_FilterDatabase"


class Filters:
    def __init__(self, sheet: Worksheet, names: Names) -> None:
        self._sheet, self._names = sheet, names

    def in_force(self) -> bool:
        return next(self._in_force(), None) is not None

    def show_all(self) -> None:
        """Drop the criteria and show the rows. The buttons stay."""
        for owner, area in list(self._in_force()):
            self._sheet.layout.set_rows(area, hidden=None)
            root = owner.edit()
            for column in _columns_with_criteria(root):
                column.getparent().remove(column)
            for settings in root.iterchildren(tag("sheetPr")):
                settings.attrib.pop("filterMode", None)

    def follow(self, old: Area, new: Area) -> None:
        """Keep the sheet's own filter over a list that has changed its size."""
        area = _range(self._sheet.root)
        if area is None or area.row > old.row or not area.meets(old):
            return
        alone = old.holds(area._replace(row=old.row, rows=area.last_row - old.row + 1))
        bottom = new.last_row if alone else max(area.last_row, new.last_row)
        right = new.last_column if area.last_column == old.last_column else area.last_column
        area = Area(area.row, area.column).union(Area(bottom, right))
        root = self._sheet.edit()
        element = root.find(tag("autoFilter"))
        element.set("ref", area.address())
        for holder in (root, element):
            remove(holder, "sortState")
        if self._names.find(_DATABASE, self._sheet) is not None:
            self._names.define(_DATABASE, area.reference(self._sheet.name), self._sheet)

    def remove(self) -> None:
        """Take away the sheet's own filter, as Excel does when its cells are cleared."""
        for name in ("autoFilter", "sortState"):
            remove(self._sheet.edit(), name)
        if (database := self._names.find(_DATABASE, self._sheet)) is not None:
            self._names.delete(database)

    def _in_force(self) -> Iterator[tuple[Worksheet | Table, Area]]:
        owners: list[Worksheet | Table] = [self._sheet, *self._sheet.tables]
        for owner in owners:
            area, settings = _range(owner.root), owner.root.find(tag("sheetPr"))
            # An advanced filter has no buttons, and leaves only this setting.
            is_on = settings is not None and is_true(settings.get("filterMode"))
            if is_on or _columns_with_criteria(owner.root):
                yield owner, area or self._database()
            elif area and self._sheet.layout.hidden_rows(area):
                yield owner, area

    def _database(self) -> Area:
        with suppress(ValueError):
            return self._names.resolve(_DATABASE, self._sheet)[1]
        return WHOLE_SHEET


def _range(root: Element) -> Area | None:
    for element in root.iterchildren(tag("autoFilter")):
        with suppress(ValueError):
            return Area.parse(element.get("ref", ""))
    return None


def _columns_with_criteria(root: Element) -> list[Element]:
    """A column without any is listed only to hide its button."""
    columns = root.iterfind(f"{tag('autoFilter')}/{tag('filterColumn')}")
    return [column for column in columns if len(column)]
