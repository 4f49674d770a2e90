"""The application, and its workbooks, sheets and names."""

import re
from collections import Counter
from pathlib import Path

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import workbook
from pcsched_xl.xlsx.address import WHOLE_SHEET, Area
from tests.xl.standins import languages
from tests.xl.standins.charts import Frame
from tests.xl.standins.filters import AutoFilter
from tests.xl.standins.member import Collection, Part, Refused
from tests.xl.standins.ranges import Range
from tests.xl.standins.views import PageSetup, View, Window

NAME_ERROR, VALUE_ERROR = -2146826259, -2146826273


class Application(Part):
    """`chosen` is the file, or the list of them, that the planner will pick in a dialog.

    They answer Yes to a question while `agrees` is true.
    """

    settings = {  # noqa: RUF012
        **dict.fromkeys(("ScreenUpdating", "EnableEvents", "DisplayAlerts"), True),
        **{"Calculation": -4105, "StatusBar": False, "Hwnd": 1},
    }

    def __init__(self, language):
        self.language, self.books, self.active = language, [], None
        self.calls, self.alerts, self.chosen = Counter(), [], None
        self.agrees = True

    def open(self, file):
        self.active = Workbook(self, file)
        self.books.append(self.active)
        return self.active

    def open_path(self, path, *_):
        return self.open(workbook.Workbook(Path(path)))

    Application = property(lambda self: self)
    Workbooks = property(lambda self: Collection(self.books, Open=self.open_path))
    International = property(lambda self: languages.international(self.language))

    def Calculate(self):
        pass

    def Union(self, *ranges):
        assert len(ranges) >= 2
        return Range(ranges[0].sheet, *(area for cells in ranges for area in cells.areas))

    def GetOpenFilename(self, kinds, index, title, button="", several=False):
        """With `several`, even one file comes in an array."""
        if not self.chosen:
            return False
        return tuple(map(str, self.chosen)) if several else str(self.chosen)


class Workbook(Part):
    def __init__(self, app, file):
        self.app, self._file, self.known = app, file, {}

    @property
    def file(self):
        if self not in self.app.books:
            raise Refused("The workbook is closed.")
        return self._file

    def Close(self):
        self.app.books.remove(self)

    def sheet(self, file):
        return self.known.get(file) or self.known.setdefault(file, Worksheet(self, file))

    Name = property(lambda self: self.file.path.name)
    FullName = property(lambda self: str(self.file.path))
    Application = property(lambda self: self.app)
    ProtectStructure = property(lambda self: self.file.is_protected)
    Date1904 = property(lambda self: self.file.date1904)
    Worksheets = property(lambda self: Collection(list(map(self.sheet, self.file.sheets))))
    Names = property(lambda self: Names(self))
    Windows = property(lambda self: Collection([Window(self)]))

    @property
    def Sheets(self):
        found = ((name, self.file.sheet(name)) for name in self.file.tab_names)
        tabs = [self.sheet(file) if file else ChartSheet(self, name) for name, file in found]
        return Collection(tabs, Add=self.add)

    def add(self, before=None, after=None):
        place = self.file.tab_names.index((before or after).Name) + (before is None)
        try:
            made = self.sheet(self.file.add_sheet(f"Sheet{len(self.file.tab_names) + 100}", place))
        except Refusal as refusal:
            raise Refused(str(refusal)) from None
        self.file.activate(made.file)
        return made


class ChartSheet(Part):
    def __init__(self, book, name):
        vars(self).update(book=book, Name=name)


class Names(Collection):
    def __init__(self, book):
        names = book.file.names
        found = [Name(book, element) for element in names.all()]
        super().__init__(sorted(found, key=lambda name: name.Name.lower()), book=book)

    def Item(self, key):
        """A name of the active sheet hides the workbook's."""
        file = self.book.file
        twin = file.names.find(key, file.active) if isinstance(key, str) else None
        return super().Item(key) if twin is None else Name(self.book, twin)

    def Add(self, title, formula):
        assert formula.startswith("=")
        if len(formula) > 8192:
            raise Refused("The formula is too long.")
        return Name(self.book, self.book.file.names.define(title, formula))


def _is_visible(sheet):
    return sheet.entry.get("state", "visible") == "visible"


class Name(Part):
    def __init__(self, book, element):
        self.names, self.element = book.file.names, element

    Name = property(lambda self: self.names.title(self.element))
    Visible = property(fset=lambda self, on: self.element.set("hidden", str(int(not on))))
    RefersTo = property(
        lambda self: f"={self.element.text}", lambda self, text: self.names.define(self.Name, text)
    )

    @property
    def RefersToRange(self):
        raise Refused("The stand-in calculates nothing.")

    def Delete(self):
        self.names.delete(self.element)


class Worksheet(Part):
    def __init__(self, book, file):
        self.book, self.file, self.charts, self.selection = book, file, {}, Area(1, 1)
        self.view, self.page = View(file), PageSetup(file, book.file.names)

    def merges(self):
        return self.file.layout.merges()

    def filters(self):
        found = (self._own_filter(), *(table.AutoFilter for table in self.ListObjects.members))
        return [each for each in found if each]

    def _own_filter(self):
        return AutoFilter.within(self, self.file.root, self.file.edit)

    def _current_filter(self):
        """The sheet answers for a table's filter only while the selection is in that table."""
        tables = (t for t in self.ListObjects.members if t.table.area.holds(self.selection))
        return next((table.AutoFilter for table in tables), self._own_filter())

    @property
    def FilterMode(self):
        current = self._current_filter()
        return bool(current and current.FilterMode)

    def ShowAllData(self):
        if not self.FilterMode:
            raise Refused("Nothing is filtered.")
        self._current_filter().ShowAllData()

    ProtectContents = property(lambda self: self.file.is_protected)
    Parent = property(lambda self: self.book)
    PageSetup = property(lambda self: self.page)
    Cells = property(lambda self: Range(self, WHOLE_SHEET))
    UsedRange = property(lambda self: Range(self, self.file.grid.used()))
    ListObjects = property(lambda self: Collection([Table(self, t) for t in self.file.tables]))
    Name = property(lambda self: self.file.name)

    @Name.setter
    def Name(self, name):
        if name.lower() in map(str.lower, self.book.file.tab_names):
            raise Refused("That name is taken.")
        self.file.entry.set("name", name)

    def _hide(self, shown):
        assert not shown
        self.file.entry.set("state", "hidden")
        if self.book.file.active is self.file:
            self.book.file.activate(next(s for s in self.book.file.sheets if _is_visible(s)))

    Visible = property(fset=_hide)

    def Range(self, address):
        if "," in address:
            raise Refused("The list separator depends on the computer.")
        return Range(self, Area.parse(address))

    def Evaluate(self, text):
        """Addresses joined by commas, in English only, or a name that lists the inputs."""
        names = self.book.file.names
        if (name := names.find(text)) is not None:
            return _lists_truly(names, name.text)
        if len(text) > 255 or self.book.app.language != "en":
            return VALUE_ERROR
        return Range(self, *map(Area.parse, text.split(",")))

    def Activate(self):
        if not _is_visible(self.file):
            raise Refused("The sheet is hidden.")
        self.book.app.active = self.book
        self.book.file.activate(self.file)

    def ChartObjects(self):
        frames = [Frame(self, anchor) for anchor in self.file.drawing.anchors()]
        return Collection(frames, Add=lambda *place: Frame.add(self, *place))

    def ResetAllPageBreaks(self):
        self.file.layout.set_breaks([])


def _lists_truly(names, formula):
    def cells(text):
        try:
            return names.resolve(text, None)
        except ValueError:
            return None

    placed = re.findall(r'CELL\("address",([^)]*)\)', formula)
    if not all(map(cells, placed)):
        return NAME_ERROR
    same = all(cells(name) == cells(at) for name, at in zip(placed[::2], placed[1::2], strict=True))
    return same and not any(map(cells, re.findall(r"ISERROR\(ROWS\((\w+)\)\)", formula)))


class Table(Part):
    def __init__(self, sheet, table):
        vars(self).update(Name=table.name, Range=Range(sheet, table.area), table=table)
        self.sheet = sheet

    AutoFilter = property(
        lambda self: AutoFilter.within(self.sheet, self.table.root, self.table.edit)
    )
    ShowAutoFilter = property(lambda self: self.AutoFilter is not None)

    def Resize(self, cells):
        if self.sheet.ProtectContents:
            raise Refused("The sheet is protected.")
        if cells.area[:2] != self.table.area[:2] or cells.area.rows < 2:
            raise Refused("The header must stay where it is, with a row below it.")
        self.table.resize(cells.area)
