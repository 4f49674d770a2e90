"""Ranges of cells."""

from xml.sax.saxutils import quoteattr

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import is_true, tag
from pcsched_xl.xlsx.values import CellError
from tests.xl.standins import filters, languages
from tests.xl.standins.member import Collection, Part, Refused, Setter, hex_of

ROW_HEIGHT, INSIDE_HORIZONTAL = 15.0, 12
_SS = "urn:schemas-microsoft-com:office:spreadsheet"
_SIDES = {-4131: "left", -4108: "center", -4152: "right", -4160: "top"}


def common(answers):
    answers = set(answers)
    return answers.pop() if len(answers) == 1 else None


def setter(action):
    return property(fset=action)


class Range(Part):
    """Only looks can be set on a range of several areas."""

    def __init__(self, sheet, *areas):
        self.sheet, self.file, self.areas = sheet, sheet.file, areas
        self.language = sheet.book.app.language

    @property
    def area(self):
        [area] = self.areas
        return area

    def _shown(self):
        return [block for area in self.areas for block in filters.shown(self.sheet, area)]

    Worksheet = property(lambda self: self.sheet)
    Row = property(lambda self: self.area.row)
    Column = property(lambda self: self.area.column)
    Rows = property(lambda self: Collection(self.area.row_numbers))
    Columns = property(lambda self: Collection(self.area.column_numbers))
    Address = property(lambda self: self.area.address(True, True))
    Left = property(lambda self: 48.0 * (self.Column - 1))
    Top = property(lambda self: ROW_HEIGHT * (self.Row - 1))
    EntireRow = property(lambda self: Range(self.sheet, *self.areas))

    def each(self):
        return [Range(self.sheet, Area(*cell)) for cell in self.area.cells()]

    def _table(self, rows):
        return rows[0][0] if self.area[2:] == (1, 1) else tuple(map(tuple, rows))

    @property
    def Value(self):
        return self._table(self.file.values(self.area))

    @Value.setter
    def Value(self, rows):
        rows = rows if isinstance(rows, list | tuple) else [[rows]]
        assert len(rows) == self.area.rows
        # Each block that a filter leaves starts again from the first row of the array.
        self._unlocked(lambda block: self.file.enter(block, rows[: block.rows]))
        for row, column, cell in self.file.grid.within(self.area._replace(rows=1)):
            if cell.formula:  # The only one is a notice, which is blank at first.
                self.file.set_cached(row, column, "")

    def _cells(self, ask, blank):
        rows = [[blank] * self.area.columns for _ in self.area.row_numbers]
        for row, column, cell in self.file.grid.within(self.area):
            rows[row - self.Row][column - self.Column] = ask(row, column, cell.value)
        return self._table(rows)

    Value2 = property(lambda self: self._cells(lambda row, column, value: value, None))
    Text = property(lambda self: self._cells(lambda row, column, value: _text(value), ""))

    @property
    def Formula(self):
        formula = self.file.grid.formula_text
        return self._cells(lambda row, column, value: formula(row, column) or _text(value), "")

    @property
    def NumberFormat(self):
        """Excel gives and takes these in the computer's language."""
        code = common(code for row in self.file.number_formats(self.area) for code in row)
        return code and languages.shown(code, self.language)

    @NumberFormat.setter
    def NumberFormat(self, code):
        self._restyle("number", languages.understood(code, self.language))

    NumberFormatLocal = NumberFormat

    def GetValue(self, kind):
        """The range as XML Spreadsheet 2003, whose formats are always English."""
        assert kind == 11
        codes, hidden = self.file.number_formats(self.area), self.file.layout.hidden_rows(self.area)
        ids = {code: f"s{n}" for n, code in enumerate({code for row in codes for code in row})}
        merges = {merge[:2]: merge for merge in self.file.layout.merges()}
        covered = {cell for merge in merges.values() for cell in merge.cells()} - merges.keys()
        xml = [f'<?xml version="1.0"?><Workbook xmlns="{_SS}" xmlns:ss="{_SS}"><Styles>']
        for code, style in ids.items():
            name = quoteattr({"h:mm": "Short Time", "0.00": "Fixed"}.get(code, code))
            xml.append(f'<Style ss:ID="{style}"><NumberFormat ss:Format={name}/></Style>')
        xml.append("</Styles><Worksheet><Table>")
        for row, line in zip(self.area.row_numbers, codes, strict=True):
            xml.append('<Row ss:Hidden="1">' if row in hidden else "<Row>")
            for index, (column, code) in enumerate(
                zip(self.area.column_numbers, line, strict=True)
            ):
                block = merges.get((row, column))
                if (block or code != "General") and (row, column) not in covered:
                    across, down = (block.columns - 1, block.rows - 1) if block else (0, 0)
                    xml.append(f'<Cell ss:Index="{index + 1}" ss:StyleID="{ids[code]}" ')
                    xml.append(f'ss:MergeAcross="{across}" ss:MergeDown="{down}"/>')
            xml.append("</Row>")
        return "".join([*xml, "</Table></Worksheet></Workbook>"])

    def _heights(self):
        rows = (self.file.grid.row_attributes.get(row, {}) for row in self.area.row_numbers)
        return [0.0 if is_true(r.get("hidden")) else float(r.get("ht", ROW_HEIGHT)) for r in rows]

    def _set_rows(self, **attributes):
        for area in self._shown():
            self.file.layout.set_rows(area, **attributes)

    Height = property(lambda self: sum(self._heights()))
    RowHeight = property(
        lambda self: common(self._heights()),
        lambda self, points: self._set_rows(ht=f"{points:g}", customHeight="1"),
    )
    Hidden = property(
        lambda self: self.Height == 0, lambda self, on: self._set_rows(hidden="1" if on else None)
    )

    def AutoFit(self):
        self._set_rows(ht=None, customHeight=None, hidden=None)

    @setter
    def ColumnWidth(self, width):
        if not 0 <= width <= 255:
            raise Refused("That is no column width.")
        for area in self.areas:
            self.file.layout.set_column_width(area, width)

    @setter
    def PageBreak(self, kind):
        assert kind == -4135
        rows = [int(each.get("id")) + 1 for each in self.file.root.iter(tag("brk"))]
        self.file.layout.set_breaks([*rows, self.Row])

    @property
    def MergeCells(self):
        area = self.area
        met = [m for m in self.sheet.merges() if m.meets(area)]
        return False if not met else True if met[0].holds(area) else None

    @property
    def MergeArea(self):
        return Range(
            self.sheet, next((m for m in self.sheet.merges() if m.holds(self.area)), self.area)
        )

    def Merge(self, across):
        assert across
        for area in self.areas:
            for row in area.row_numbers:
                self.file.layout.merge(area._replace(row=row, rows=1))

    def _restyle(self, *change):
        for area in self._shown():
            self.file.restyle(area, change)

    HorizontalAlignment = setter(lambda self, n: self._restyle("align", "horizontal", _SIDES[n]))
    VerticalAlignment = setter(lambda self, n: self._restyle("align", "vertical", _SIDES[n]))
    WrapText = setter(lambda self, on: self._restyle("align", "wrapText", str(int(on))))

    @property
    def Font(self):
        return Setter(
            Bold=lambda on: self._restyle("font", "b", str(int(on))),
            Size=lambda points: self._restyle("font", "sz", f"{points:g}"),
            Color=lambda colour: self._restyle("font", "color", f"FF{hex_of(colour)}"),
        )

    @property
    def Interior(self):
        return Setter(Color=lambda colour: self._restyle("fill", f"FF{hex_of(colour)}"))

    def Borders(self, index):
        assert index == INSIDE_HORIZONTAL
        inner = Range(self.sheet, *(area._replace(rows=area.rows - 1) for area in self.areas))
        return Setter(Color=lambda c: inner._restyle("border", "bottom", "thin", f"FF{hex_of(c)}"))

    @property
    def FormatConditions(self):
        return Collection([], Add=self._add_rule)

    def _add_rule(self, kind, operator=None, formula=None, _=None, text=None, text_operator=None):
        first = Area(self.Row, self.Column)
        if kind == 2:
            assert self.sheet.selection == first, "references are relative to the selection"
        elif kind == 9:
            assert text_operator == 2
            formula = f'LEFT({first.address()},{len(text)})="{text}"'
        else:
            assert (kind, operator) == (1, 3)
            formula = first.address() + formula
        return Rule(self.file, self.area, formula)

    Validation = property(lambda self: Validation(self.file, self.areas))

    def AutoFilter(self, field):
        """With no criteria, this clears one column's."""
        [owner] = (each for each in self.sheet.filters() if each.area[:2] == self.area[:2])
        owner.clear_field(field)

    def Select(self):
        if (
            self.file.workbook.active is not self.file
            or self.sheet.book.app.active is not self.sheet.book
        ):
            raise Refused("Cells can only be selected on the active sheet.")
        self.sheet.selection = self.area

    def Clear(self):
        self.ClearContents()
        self.ClearFormats()
        self.Validation.Delete()

    def ClearContents(self):
        self._unlocked(self.file.clear_contents)

    def ClearFormats(self):
        self._unlocked(self.file.clear_formats)

    def _unlocked(self, action):
        try:
            for block in filters.shown(self.sheet, self.area):
                action(block)
        except Refusal as refusal:
            raise Refused(str(refusal)) from None


class Validation(Part):
    def __init__(self, file, areas):
        self.file, self.areas = file, areas

    def _met(self):
        rules = list(self.file.root.iter(tag("dataValidation")))
        cells = [list(map(Area.parse, rule.get("sqref").split())) for rule in rules]
        pairs = zip(rules, cells, strict=True)
        return [r for r, own in pairs if any(a.meets(b) for a in own for b in self.areas)]

    def Add(self, kind, alert, operator, formula):
        assert (kind, alert, operator) == (3, 1, 1)
        if self._met() or len(formula) > 255 or self.file.is_protected:
            raise Refused("These cells take no such validation.")
        self.file.layout.offer(self.areas, formula).set("showErrorMessage", "1")

    def Delete(self):
        for rule in self._met():
            rules = rule.getparent()
            rules.remove(rule)
            rules.set("count", str(len(rules)))
            if not len(rules):
                self.file.layout.remove_validations()

    @setter
    def ShowError(self, on):
        for rule in self._met():
            rule.set("showErrorMessage", str(int(on)))


class Rule(Part):
    def __init__(self, file, area, formula):
        self.styles, self.look = file.workbook.styles, {"fill": None, "colour": None, "bold": False}
        file.layout.highlight(area, formula, 0)
        self.element = max(file.root.iter(tag("cfRule")), key=lambda r: int(r.get("priority")))

    def _set(self, **look):
        self.look |= look
        self.element.set("dxfId", str(self.styles.highlight(**self.look)))

    Interior = property(lambda self: Setter(Color=lambda c: self._set(fill=f"FF{hex_of(c)}")))

    @property
    def Font(self):
        return Setter(
            Color=lambda c: self._set(colour=f"FF{hex_of(c)}"), Bold=lambda on: self._set(bold=on)
        )


def _text(value):
    if isinstance(value, CellError):
        return value.code
    return f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)
