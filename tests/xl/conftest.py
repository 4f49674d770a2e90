import logging
from contextlib import ExitStack

import pytest
import xlwings as xw

from tests.xl.standins import ENGINES, open_on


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
def all_accepted(caplog):
    """PCSched passes over a touch that Excel turns down. From a stand-in, that is a fault."""
    caplog.set_level(logging.INFO, "pcsched_xl.excel")
    yield
    refused = (r for r in caplog.get_records("call") if r.name.startswith("pcsched_xl.excel"))
    assert [f"{record.message}: {record.exc_info[1]!r}" for record in refused] == []


@pytest.fixture(params=ENGINES)
def open_book(excel, request, all_accepted):
    """Opens a path as an xlwings book until the test ends: on each engine, or in a real Excel."""
    with ExitStack() as books:

        def open_(path):
            opened = excel.books.open(path) if excel else open_on(request.param, path)
            return books.enter_context(opened)

        yield open_
