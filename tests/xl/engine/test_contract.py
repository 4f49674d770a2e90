"""Each xlwings call that we make is one that its Windows and Mac engines implement.

Those engines cannot be imported here, so their source is read. Our calls are recorded where
xlwings passes them on to the file engine, while every sheet is read and written.
"""

import ast
import inspect
import sys
from functools import cache
from pathlib import Path

import pytest
import xlwings as xw

import pcsched_xl
from pcsched_xl import engine
from pcsched_xl.engine import book, chart, collection, formats, names, sheet
from pcsched_xl.engine import range as range_
from tests.xl.sheets.everything import every_input, write_everything

XLWINGS = Path(xw.__file__).parent
ENGINES = ["_xlwindows", "_xlmac"]
# Our classes that stand for others than their namesakes.
STANDS_FOR = {
    "Settings": ["ChartAxis", "ChartSeries"],
    "Legend": ["ChartLegend"],
    "Collection": ["ChartSeriesCollection", "Tables"],
}
# Calls that only the branches for live Excel make.
LIVE_ONLY = {
    *(("Range", name, "get") for name in ("height", "row_height", "number_format", "api")),
    *((kind, "api", "get") for kind in ("App", "Book", "PageSetup", "Chart", "ChartSeries")),
    ("ChartAxis", "api", "get"),
    ("Sheet", "activate", "get"),
    ("Book", "activate", "get"),
    ("App", "activate", "get"),
}


@cache
def classes(module):
    tree = ast.parse((XLWINGS / f"{module}.py").read_text(encoding="utf-8"))
    return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}


def only_raises(function):
    body = function.body[1:] if ast.get_docstring(function) else function.body
    return bool(body) and isinstance(body[0], ast.Raise)


def implements(module, kind, name, use):
    node = classes(module).get(kind)
    if node is None:
        return False
    for member in node.body:
        if isinstance(member, ast.FunctionDef) and member.name == name:
            is_setter = any(ast.unparse(d).endswith(".setter") for d in member.decorator_list)
            if is_setter == (use == "set"):
                return not only_raises(member)
        if isinstance(member, ast.Assign) and ast.unparse(member.targets[0]) == name:
            return True
    assigned = (n for n in ast.walk(node) if isinstance(getattr(n, "ctx", None), ast.Store))
    if any(ast.unparse(target) == f"self.{name}" for target in assigned):
        return True
    bases = (ast.unparse(base).rpartition(".") for base in node.bases)
    return any(implements(where or module, base, name, use) for where, _, base in bases)


@pytest.fixture(scope="module")
def calls(tmp_path_factory):
    seen = set()

    def spy(use, original):
        def record(self, name, *value):
            if Path(sys._getframe(1).f_code.co_filename).is_relative_to(XLWINGS):
                kind = type(self).__name__
                seen.update((each, name, use) for each in STANDS_FOR.get(kind, [kind]))
            return original(self, name, *value)

        return record

    path = every_input(tmp_path_factory.mktemp("contract") / "book.xlsx")
    with pytest.MonkeyPatch.context() as patch:
        for module in (book, chart, collection, formats, names, range_, sheet):
            for _, kind in inspect.getmembers(module, inspect.isclass):
                if kind.__module__ == module.__name__:
                    patch.setattr(kind, "__getattribute__", spy("get", object.__getattribute__))
                    patch.setattr(kind, "__setattr__", spy("set", object.__setattr__))
        with engine.open_book(path) as opened:
            for _ in range(2):
                write_everything(opened)
    # xlwings hangs `options` on any engine's range.
    return seen - {("Range", "options", "set")}


def test_the_calls_are_seen(calls):
    assert {("Range", "raw_value", "set"), ("Chart", "delete", "get")} <= calls


@pytest.mark.parametrize("module", ENGINES)
def test_a_call_that_an_engine_lacks_is_noticed(module):
    assert not implements(module, "Sheet", "freeze_panes", "get")
    assert not implements(module, "Range", "width", "set")
    assert implements(module, "Range", "remove_duplicates", "get") == (module == "_xlwindows")


@pytest.mark.parametrize("module", ENGINES)
def test_every_recorded_call_is_implemented(calls, module):
    assert sorted(call for call in calls | LIVE_ONLY if not implements(module, *call)) == []


@pytest.mark.parametrize("module", ENGINES)
def test_no_code_names_a_call_that_an_engine_lacks(module):
    """This reaches the paths that the recording does not, by name alone."""
    offered = {
        (kind, member.name)
        for kind, node in classes("base_classes").items()
        for member in node.body
        if isinstance(member, ast.FunctionDef)
    }
    lacking = {name for _, name in offered}
    lacking -= {name for kind, name in offered if implements(module, kind, name, "get")}
    sources = (
        p.read_text(encoding="utf-8") for p in Path(pcsched_xl.__file__).parent.rglob("*.py")
    )
    nodes = (n for text in sources if "import xlwings" in text for n in ast.walk(ast.parse(text)))
    # `window` is Excel's own object, reached through `api`; `json` is also a command-line flag.
    used = {
        n.attr for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n.value) != "window"
    }
    assert "freeze_panes" in lacking
    assert used & lacking <= {"json"}
