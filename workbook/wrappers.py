"""The VBA wrappers of the worksheet functions, written by xlwings' own generator."""

import importlib.util
import io
import sys
from types import ModuleType, SimpleNamespace
from typing import Any
from unittest import mock

import xlwings as xw

from pcsched_xl import functions

_PYWIN32 = ("pythoncom", "pywintypes", "win32com", "win32com.client")


def windows_modules() -> tuple[ModuleType, ModuleType]:
    """Fresh copies of `xlwings.udfs` and `pcsched_xl.functions`, as Windows would load them.

    Elsewhere `xw.func` does nothing and `xlwings.udfs` lacks pywin32, which the generator imports
    but does not use.
    """
    with mock.patch.dict(sys.modules, {name: mock.MagicMock() for name in _PYWIN32}):
        udfs = _fresh_copy("xlwings.udfs")
    with mock.patch.multiple(xw, func=udfs.xlfunc, arg=udfs.xlarg, ret=udfs.xlret):
        return udfs, _fresh_copy(functions.__name__)


def wrappers_source() -> str:
    """The text of the `xlwings_udfs` module, with descriptions for the Function Wizard."""
    udfs, decorated = windows_modules()
    generated = io.StringIO()
    # Told of an .xlam, xlwings would look for Python code embedded in the active workbook.
    udfs.generate_vba_wrapper(
        functions.__name__, decorated, generated, SimpleNamespace(Name="PCSched.xlsm")
    )
    # A failure comes back as text whoever calls. LibreOffice cannot run this test of the caller.
    source = generated.getvalue().replace("If TypeOf Application.Caller Is Range Then ", "")
    described = [item.__xlfunc__ for item in vars(decorated).values() if _is_function(item)]
    for function in described:
        # Excel stores a description as this attribute, so it is there without running any code.
        name = function["name"]
        header_end = source.index("\n", source.index(f"Function {name}(")) + 1
        attribute = f"Attribute {name}.VB_Description = {_quoted(function['ret']['doc'])}\n"
        source = source[:header_end] + attribute + source[header_end:]
    return (
        'Attribute VB_Name = "xlwings_udfs"\n'
        "' Generated from pcsched_xl.functions.\n"
        '#Const App = "Microsoft Excel"\n\n'
        f"{source}"
        "Sub Auto_Open()\n"
        "    ' Adds the category and the arguments' descriptions. Excel may refuse while no\n"
        "    ' workbook is visible, which does no harm.\n"
        "    On Error Resume Next\n"
        "    #If Mac Then\n"
        "        ' The functions do not run here, and ArgumentDescriptions may not even compile.\n"
        "    #Else\n"
        f"{''.join(map(_macro_options, described))}"
        "    #End If\n"
        "    ThisWorkbook.Saved = True\n"
        "End Sub\n"
    )


def _fresh_copy(name: str) -> ModuleType:
    spec = importlib.util.find_spec(name)
    assert spec is not None
    assert spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _is_function(item: object) -> bool:
    return hasattr(item, "__xlfunc__")


def _macro_options(function: dict[str, Any]) -> str:
    arguments = ", ".join(_quoted(arg["doc"]) for arg in function["args"] if not arg["vba"])
    macro = _quoted("'") + " & ThisWorkbook.Name & " + _quoted("'!" + function["name"])
    return (
        f"        Application.MacroOptions Macro:={macro}, _\n"
        f"            Description:={_quoted(function['ret']['doc'])}, _\n"
        f"            Category:={_quoted(function['category'])}, _\n"
        f"            ArgumentDescriptions:=Array({arguments})\n"
    )


def _quoted(text: str) -> str:
    return '"' + " ".join(text.split()).replace('"', '""') + '"'
