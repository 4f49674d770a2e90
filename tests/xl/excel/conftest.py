import shutil
import tempfile

import pytest
import xlwings as xw

from pcsched_xl import engine
from pcsched_xl.live import folders, session
from pcsched_xl.shipped import WORKBOOK, shipped_file


@pytest.fixture
def shipped(tmp_path):
    """A copy of the shipped workbook."""
    return shutil.copy(shipped_file(WORKBOOK), tmp_path / WORKBOOK)


@pytest.fixture
def documents(tmp_path, monkeypatch):
    """The planner's Documents folder."""
    folder = tmp_path / "Documents"
    folder.mkdir()
    monkeypatch.setattr(folders, "user_documents_path", lambda: folder)
    return folder


@pytest.fixture
def caller(shipped, documents, tmp_path, monkeypatch):
    """The shipped workbook, headless, as the one whose button was clicked."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))  # for the lock
    monkeypatch.setattr(session, "PATIENCE", 0.05)
    monkeypatch.setattr(session, "_PAUSE", 0.001)
    with engine.open_book(shipped) as book:
        monkeypatch.setattr(xw.Book, "_mock_caller", book, raising=False)
        yield book
