"""Stand-ins for Excel for Windows and for Mac, under xlwings' own engines for those systems.

They are written from xlwings' source and Microsoft's reference, and are not Excel. They calculate
nothing. A member that they do not model fails the test, so all that PCSched relies on is here.
Cells are kept by the xlsx editor, so what was sent can be saved, validated and looked at.
"""

from contextlib import contextmanager

import xlwings as xw

from pcsched_xl import engine
from tests.xl.standins import apple, com
from tests.xl.standins.application import Application

SYSTEMS = {"windows": com, "mac": apple}
ENGINES = ["file", *SYSTEMS]


class Excel:
    """A running stand-in. `calls` counts its round trips by name."""

    def __init__(self, system, language="en"):
        self.system, self.model = SYSTEMS[system], Application(language)
        self.calls, self.alerts = self.model.calls, self.model.alerts
        self.app = self.system.connect(self.model)

    def adopt(self, file):
        """Open a book of the file engine, which goes on showing the same cells."""
        self.model.open(file.api)
        return self.app.books[file.name]

    def counted(self, act):
        self.calls.clear()
        act()
        return self.calls.total()


class Twin(xw.Book):
    """To PCSched a book in the stand-in. A test's own looks and edits go straight to the cells."""

    def __init__(self, live, file):
        super().__init__(impl=live.impl)
        self.file = file

    sheets = property(lambda self: self.file.sheets)
    names = property(lambda self: self.file.names)
    sheet_names = property(lambda self: self.file.sheet_names)

    def save(self, path=None):
        self.file.save(path)


@contextmanager
def open_on(name, path):
    """A workbook file as a book of one of the `ENGINES`."""
    with engine.open_book(path) as file:
        yield file if name == "file" else Twin(Excel(name).adopt(file), file)
