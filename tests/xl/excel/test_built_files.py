import json
import re
import subprocess

import pytest
from pyopenvba import ExcelFile

from pcsched_xl import buttons, functions
from pcsched_xl.shipped import ADD_IN, WORKBOOK, shipped_file
from tests.xl.excel.ribbon import controls
from tests.xl.validators import assert_valid, require
from workbook.build import build, parts

both_files = pytest.mark.parametrize("file", [WORKBOOK, ADD_IN])


def modules(file):
    with ExcelFile(shipped_file(file)) as built:
        assert built.validate() == []
        return built.vba_modules()


def part(file, name):
    return parts(shipped_file(file).read_bytes())[name].decode()


def test_the_committed_files_are_up_to_date():
    # Part by part, because compressed bytes differ between versions of zlib.
    for file, content in build().items():
        built, committed = parts(content), parts(shipped_file(file).read_bytes())
        stale = [name for name in built | committed if built.get(name) != committed.get(name)]
        assert not stale, f"{file} is out of date: run `python -m workbook.build`"


@both_files
def test_the_package_and_the_ribbon_are_valid(file):
    assert_valid(shipped_file(file))


def test_the_add_in_is_an_add_in():
    assert "application/vnd.ms-excel.addin.macroEnabled" in part(ADD_IN, "[Content_Types].xml")


@both_files
def test_the_vba_passes_static_analysis(file):
    analyser = require("pyvbaanalysis", "pip install pyvbaanalysis")
    run = subprocess.run(
        [analyser, "--fail-level", "error", shipped_file(file)], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout


def test_every_vba_block_is_closed(tmp_path):
    for name in ("Buttons", "xlwings", "xlwings_udfs"):
        (tmp_path / f"{name}.bas").write_bytes(modules(ADD_IN)[name].encode("cp1252"))
    report = tmp_path / "report.json"
    checker = require("vbalidator", "pip install vbalidator")
    subprocess.run([checker, tmp_path, "--host", "excel", "--quiet", "--output", report])
    found = json.loads(report.read_text())
    assert found["summary"]["files_scanned"] == 3
    # Only these two of its rules are sound; they catch what pyvbaanalysis does not.
    assert [issue for issue in found["issues"] if issue["rule_id"] in ("VBA115", "VBA119")] == []


@both_files
def test_every_callback_exists(file):
    vba = modules(file)["Buttons"]
    for button in controls(file, "button"):
        assert f"Public Sub {button['onAction']}(control As Object)" in vba
    for group in controls(file, "group"):
        if callback := group.get("getVisible"):
            assert f"Public Sub {callback}(control As Object, ByRef visible As Variant)" in vba
    assert set(re.findall(r'Send "(\w+)"', vba)) == set(buttons.__all__)


@both_files
def test_the_mac_is_told_apart_safely_and_compiles_nothing_that_it_lacks(file):
    """Mac is 1 there, and Not 1 is true."""
    vba = "".join(modules(file).values())
    assert not re.search(r"#(Else)?If.*\bNot\b", vba)
    on_mac = re.sub(r"#Else\r\n.*?#End If", "", modules(file)["xlwings_udfs"], flags=re.S)
    assert "ArgumentDescriptions:=" in vba
    assert "ArgumentDescriptions:=" not in on_mac


def test_the_first_sheet_has_an_optimise_button():
    assert "<legacyDrawing" in part(WORKBOOK, "xl/worksheets/sheet1.xml")
    assert "[0]!OptimiseButton<" in part(WORKBOOK, "xl/drawings/vmlDrawing1.vml")
    assert "Public Sub OptimiseButton()" in modules(WORKBOOK)["Buttons"]


@both_files
def test_every_sheet_with_a_code_name_has_its_module(file):
    package = b"".join(parts(shipped_file(file).read_bytes()).values())
    code_names = {name.decode() for name in re.findall(rb'codeName="(\w+)"', package)}
    assert code_names == set(modules(file)) - {"Buttons", "xlwings", "xlwings_udfs"}


def test_every_button_has_a_tip():
    tips = {button["label"]: button["supertip"] for button in controls(WORKBOOK, "button")}
    assert list(tips) == [
        *("Start the day", "Optimise", "Re-plan", "Undo", "Stop", "Check plan", "Keep as pins"),
        *("Import files", "Read again", "Check data"),
        *("Import orders", "Promise date", "Add order", "Export dates"),
        *("Why", "What if", "Frontier", "Use point", "Risk", "Study", "New workbook", "Help"),
    ]
    assert all(tip.endswith(".") for tip in tips.values())


def test_the_two_files_share_one_tab_and_only_the_workbook_gives_way():
    assert controls(WORKBOOK, "button") == controls(ADD_IN, "button")
    assert [tab["idQ"] for file in (WORKBOOK, ADD_IN) for tab in controls(file, "tab")] == [
        "pcs:tab"
    ] * 2
    assert all("getVisible" in group for group in controls(WORKBOOK, "group"))
    assert not any("getVisible" in group for group in controls(ADD_IN, "group"))


@both_files
@pytest.mark.parametrize("name", [name for name in functions.__all__ if name.isupper()])
def test_each_wrapper_is_volatile_described_and_blind_to_the_active_workbook(file, name):
    vba = modules(file)["xlwings_udfs"]
    wrapper = re.search(
        rf"Function {name}\(plan, Optional lines\)\r\n(.*?)End Function", vba, re.S
    )[1]
    assert wrapper.startswith(
        f'Attribute {name}.VB_Description = "{vars(functions)[name].__doc__}"'
    )
    assert "Application.Volatile" in wrapper
    assert "ThisWorkbook, Application.Caller" in wrapper
    assert "ActiveWorkbook" not in vba
