from contextlib import ExitStack

import pytest
import xlwings as xw

from pcsched_xl import engine


@pytest.fixture(scope="session")
def excel(request):
    """A real Excel of its own under `pytest --excel`, and otherwise None."""
    if not request.config.getoption("--excel"):
        yield None
        return
    if "excel" not in xw.engines.engines_by_name:
        pytest.fail("--excel needs Excel, on Windows or Mac")
    with xw.App(visible=False) as app:
        yield app


@pytest.fixture
def open_book(excel):
    """Opens a path as an xlwings book until the test ends: headless, or in Excel with --excel."""
    with ExitStack() as books:

        def open_(path):
            opened = excel.books.open(path) if excel else engine.open_book(path)
            return books.enter_context(opened)

        yield open_
