"""Excel tables, and the structured references that names make to them."""

import re

from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import (
    Element,
    append,
    decode_text,
    drop_empty,
    encode_text,
    remove,
    tag,
    whole,
)
from pcsched_xl.xlsx.sheet_part import SheetPart

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


class Table:
    def __init__(self, sheet: SheetPart, part: str) -> None:
        self.sheet, self._part = sheet, part
        self._package = sheet.workbook.package
        self.root = root = self._package.tree(part)
        if drop_empty(root):
            self._package.edit(part)
        with self._package.reading():
            self.name: str = root.get("displayName") or root.attrib["name"]
            self.area = Area.parse(root.attrib["ref"])
            self.header_rows = int(root.get("headerRowCount", 1))
            self.totals_rows = int(root.get("totalsRowCount", 0))
        self._columns = list(root.iter(tag("tableColumn")))

    def edit(self) -> Element:
        return self._package.edit(self._part)

    @property
    def headers(self) -> Area:
        return self.area._replace(rows=self.header_rows)

    @property
    def body(self) -> Area:
        rows = self.area.rows - self.header_rows - self.totals_rows
        return self.area._replace(row=self.area.row + self.header_rows, rows=rows)

    @property
    def totals(self) -> Area:
        return self.area._replace(row=self.body.last_row + 1, rows=self.totals_rows)

    def select(self, specifier: str) -> Area:
        """The cells meant by what follows the table's name, such as "[[#All],[Cost]:[Price]]"."""
        bands = {"#all": self.area, "#data": self.body}
        bands |= {"#headers": self.headers, "#totals": self.totals}
        names = [decode_text(column.get("name", "")).lower() for column in self._columns]
        rows, columns = [], []
        for item in filter(None, _ITEM.findall(specifier.lower())):
            if item in bands:
                rows.append(bands[item])
            else:
                columns.append(names.index(re.sub("'(.)", r"\1", item)))
        area = rows[0].union(rows[-1]) if rows else self.body
        if columns:
            width = max(columns) - min(columns) + 1
            area = area._replace(column=area.column + min(columns), columns=width)
        if not area.rows:
            raise ValueError(f"{self.name} has no {specifier}")
        return area

    def resize(self, area: Area) -> None:
        """Cover an area with the same corner. New columns take their header cells' names."""
        root = self.edit()
        self.area = area
        root.set("ref", area.address())
        remove(root, "sortState")
        if (filters := root.find(tag("autoFilter"))) is not None:
            filters.set("ref", area._replace(rows=area.rows - self.totals_rows).address())
            filters[:] = []
        group = root.find(tag("tableColumns"))
        del group[area.columns :]
        highest = max(whole(column.get("id")) for column in group)
        for number in range(highest + 1, highest + 1 + area.columns - len(group)):
            append(group, "tableColumn", id=str(number), name=f"Column{number}")
        group.set("count", str(len(group)))
        self._columns = list(group)
        self.sheet.edit()

    def fit_rows(self) -> None:
        """Cover the rows below the header, down to the first that is empty. None is a total."""
        self.totals_rows = 0
        self.edit().attrib.pop("totalsRowCount", None)
        line = self.area._replace(row=self.area.row + 2, rows=1)
        while any(cell.value is not None for _, _, cell in self.sheet.grid.within(line)):
            line = line._replace(row=line.row + 1)
        self.resize(self.area._replace(rows=line.row - self.area.row))

    def follow_headers(self) -> None:
        """Keep column names and header cells alike, as Excel does; it rejects a file otherwise."""
        if not self.header_rows:
            return
        taken: set[str] = set()
        for place, column in enumerate(self._columns):
            cell = self.sheet.grid.cell(self.area.row, self.area.column + place)
            old = decode_text(column.get("name", ""))
            name = cell.value if isinstance(cell.value, str) and cell.value else old
            while name.lower() in taken:
                name += "2"
            taken.add(name.lower())
            if name != cell.value:
                cell.value, cell.source = name, None
            if name != old:
                self.edit()
                column.set("name", encode_text(name).replace("\n", "_x000a_"))
