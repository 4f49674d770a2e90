"""Calls a worksheet function as xlwings' server does, in the stand-in for Windows."""

import sys
from types import SimpleNamespace
from unittest import mock

import xlwings as xw

from tests.xl.excel.windows import modules
from tests.xl.standins import com


def call(desk, function, plan, caller, lines=None):
    """`plan`, `caller` and `lines` are references such as "Plan!C4:F4"."""
    udfs, functions = modules()
    model, engine = desk.excel.model, com.engine()
    book = model.Workbooks.Item(desk.file.name)

    def cells(reference):
        sheet, address = reference.split("!")
        return com.Proxy(book.Sheets.Item(sheet).Range(address), model.calls)

    with (
        mock.patch.object(xw, "_xlwindows", engine, create=True),
        mock.patch.dict(xw.engines.engines_by_name, excel=xw.Engine(impl=engine.engine)),
        mock.patch.dict(sys.modules, {"xlwings.com_server": SimpleNamespace(loop=None)}),
        mock.patch.object(udfs, "ComRange", lambda found: found),
        mock.patch.object(udfs, "get_udf_module", return_value=functions),
    ):
        missing = -2147352572
        arguments = cells(plan), None, cells(lines) if lines else missing
        return udfs.call_udf(functions.__name__, function, arguments, None, cells(caller))
