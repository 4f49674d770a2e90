"""Calls a worksheet function as xlwings' server on Windows does, but on a headless book."""

import sys
from functools import cache
from types import SimpleNamespace
from unittest import mock

import xlwings as xw

from workbook.wrappers import windows_modules

modules = cache(windows_modules)


def call(function, plan, caller, module="pcsched_xl.functions"):
    """The rows that Excel would get from `=function(plan)` in the range `caller`."""
    udfs, functions = modules()
    engine = SimpleNamespace(
        Range=lambda xl: xl,
        is_range_instance=lambda value: isinstance(value, type(caller.impl)),
    )
    with (
        mock.patch.object(xw, "_xlwindows", engine, create=True),
        mock.patch.dict(xw.engines.engines_by_name, excel=caller.sheet.book.app.engine),
        mock.patch.dict(sys.modules, {"xlwings.com_server": SimpleNamespace(loop=None)}),
        mock.patch.object(udfs, "ComRange", lambda cells: cells),
        mock.patch.object(
            udfs, "get_udf_module", lambda name, _: {functions.__name__: functions}[name]
        ),
    ):
        argument = plan.impl if isinstance(plan, xw.Range) else plan
        return udfs.call_udf(module, function, (argument, None), None, caller.impl)
