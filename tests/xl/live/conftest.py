import shutil
import tempfile
from contextlib import ExitStack

import pytest
import xlwings as xw

from pcsched_xl import engine
from pcsched_xl.live import folders, recalculation, session, stopping
from pcsched_xl.shipped import WORKBOOK, shipped_file
from tests.xl.standins import SYSTEMS, Excel

QUICK = {"Generations": 1, "Population": 4, "Slots": 22, "RiskRuns": 20, "TimeLimit": 1}


class Desk:
    """A planner's Excel, and the workbook in it whose buttons are clicked."""

    def __init__(self, system, books, monkeypatch):
        self.system, self._books, self._monkeypatch = system, books, monkeypatch
        self.excel = None

    def open(self, path, language="en", **cells):
        """Gives the file engine's view of the workbook, for the test's own looks and edits."""
        self.file = self._books.enter_context(engine.open_book(path))
        for name, value in cells.items():
            if name in self.file.names:
                self.file.names[name].refers_to_range.value = value
        if self.system == "file":
            self.book, self.alerts = self.file, self.file.app.impl.alerts
            return self.file
        self.excel = self.excel or Excel(self.system, language)
        self.book, self.alerts = self.excel.adopt(self.file), self.excel.alerts
        return self.file

    def click(self, button, book=None):
        """Gives the number of round trips."""
        book = book or self.book
        if self.excel:  # xlwings finds its caller in a loop, which on the Mac gives a position.
            book = next(each for each in self.excel.app.books if each.name == book.name)
        self._monkeypatch.setattr(xw.Book, "_mock_caller", book, raising=False)
        return self.excel.counted(button) if self.excel else button()


@pytest.fixture
def desk_of(tmp_path, monkeypatch, all_accepted):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))  # for the lock
    monkeypatch.setattr(folders, "user_documents_path", lambda: tmp_path)
    monkeypatch.setattr(stopping, "stop_file", lambda: tmp_path / "pcsched.stop")
    monkeypatch.setattr(session, "PATIENCE", 0)
    monkeypatch.setattr(session, "_STATUS_EVERY", 1e9)  # so that no count depends on the clock
    monkeypatch.setattr(recalculation, "PAUSE", 1e9)
    monkeypatch.setattr(recalculation, "_bursts", {})
    with ExitStack() as books:
        yield lambda system: Desk(system, books, monkeypatch)


@pytest.fixture(params=SYSTEMS)
def desk(request, desk_of):
    return desk_of(request.param)


@pytest.fixture
def shipped(tmp_path):
    return shutil.copy(shipped_file(WORKBOOK), tmp_path / WORKBOOK)
