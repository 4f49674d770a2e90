import datetime as dt

import pytest
from openpyxl import load_workbook
from openpyxl.worksheet.formula import ArrayFormula

from pcsched_xl import engine
from pcsched_xl.functions import refresh_cached
from pcsched_xl.template import create_workbook
from tests.paper_case import TABLE_2, paper_products
from tests.xl.excel.windows import call

SCALARS = ("PCSCHED_FITNESS", "PCSCHED_PROFIT", "PCSCHED_SATISFACTION", "PCSCHED_CHECK")
ARRAYS = ("PCSCHED_CUT", "PCSCHED_SCHEDULE")
KEPT = [f"P{row}" for row in TABLE_2[:26]]


@pytest.fixture
def sheet(shipped):
    """A sheet of the planner's own, with Table 2 as a row and as a column."""
    with engine.open_book(shipped) as book:
        sheet = book.sheets.add("My sums")
        sheet["B1"].value = TABLE_2
        sheet["A2"].value = [[f"P{row}"] for row in TABLE_2]
        yield sheet


def named(sheet, name):
    return sheet.book.names[name].refers_to_range


@pytest.mark.parametrize("plan", ["B1:AY1", "A2:A51", "A1:A200"])
def test_table_2_as_a_row_or_a_column(sheet, plan):
    values = [call(function, sheet[plan], sheet["D5"]) for function in SCALARS]
    assert values == [[[3670.12]], [[5131.6]], [[260]], [["OK"]]]


def test_one_cell_or_a_value_is_one_unit(sheet):
    # P1: price 226, cost 15, and one hour at 0.2.
    sheet["C3"].value = "P1"
    for plan in (sheet["C3"], "P1", 1.0):
        assert call("PCSCHED_PROFIT", plan, sheet["D5"]) == [[210.8]]
    assert "20" in call("PCSCHED_CHECK", sheet["C3"], sheet["D5"])[0][0]


def test_the_cut_follows_its_input_or_fills_its_array(sheet):
    assert call("PCSCHED_CUT", sheet["B1:AY1"], sheet["D5"]) == [KEPT]
    assert call("PCSCHED_CUT", sheet["A2:A51"], sheet["D5"]) == [[name] for name in KEPT]
    assert call("PCSCHED_CUT", sheet["A2:A51"], sheet["C5:AF5"]) == [[*KEPT, "", "", "", ""]]
    assert call("PCSCHED_CUT", sheet["Z5:Z9"], sheet["D5"]) == [[""]]


def test_the_schedule_gains_dates_with_a_start_date(sheet):
    header, *units = call("PCSCHED_SCHEDULE", sheet["B1:AY1"], sheet["D5"])
    assert [unit[header.index("Product")] for unit in units] == KEPT
    assert units[-1][header.index("Finish")] == 242
    named(sheet, "StartDate").value = dt.date(2027, 3, 1)
    dated, *units = call("PCSCHED_SCHEDULE", sheet["B1:AY1"], sheet["D5"])
    assert dated == [*header, "Start time", "Finish time", "Due time"]
    assert units[-1][-2] == dt.datetime(2027, 3, 11, 2)


def test_a_changed_price_or_limit_shows_at_once(sheet):
    def profit():
        return call("PCSCHED_PROFIT", "P1", sheet["D5"])[0][0]

    assert profit() == 210.8
    sheet.book.sheets["Products"]["D5"].value = 326
    assert profit() == 310.8
    named(sheet, "MaterialAvailable").value = 19
    assert profit() == 0


def test_the_calling_workbook_is_read_and_not_the_active_one(sheet, tmp_path):
    create_workbook(tmp_path / "other.xlsx", example="plant")
    with engine.open_book(tmp_path / "other.xlsx") as other:
        other.activate()
        assert call("PCSCHED_FITNESS", sheet["B1:AY1"], sheet["D5"]) == [[3670.12]]


@pytest.mark.parametrize("function", SCALARS + ARRAYS)
@pytest.mark.parametrize(
    ("genes", "words"),
    [
        ([["P1", "P99"]], "P99"),
        ([[1, 51]], "51"),
        ([[1, "#N/A"]], "#N/A"),
        ([[1, 2], [3, 4]], "one row, one column or one cell"),
    ],
)
def test_a_bad_plan_is_never_a_number(sheet, function, genes, words):
    plan = sheet["C3"].resize(len(genes), 2)
    plan.value = genes
    [[text]] = call(function, plan, sheet["H9"])
    assert text.startswith("Error: ")
    assert words in text


def test_a_bad_input_names_its_cell(sheet):
    weight = named(sheet, "ProfitWeight")
    weight.value = "high"
    [[text]] = call("PCSCHED_FITNESS", sheet["B1:AY1"], sheet["D5"])
    assert text.startswith(f"Error: Start!{weight.get_address(False, False)}: ")


def test_the_shipped_values_are_right(shipped):
    sheet = load_workbook(shipped, data_only=True)["Formulas"]
    hours = paper_products()["Labour (h)"][48]
    values = [cell.value for (cell,) in sheet["F6:F11"]]
    assert values == [3670.12, 5131.6, 260, "OK", "P49", hours]


def test_cached_values_follow_the_inputs(sheet):
    formulas = {
        "D5": "=PCSCHED_SATISFACTION(B1:AY1)",
        "D6": "=[1]!pcsched_satisfaction('My sums'!$A$2:$A$51)",
        "D7": "=PCSCHED_SATISFACTION(Chromosome)",
        "D8": "=PCSCHED_SATISFACTION(B1)+SUM(C1)",
    }
    for address, formula in formulas.items():
        sheet[address].formula = formula
    named(sheet, "Chromosome")[0, 0].value = "P1"
    named(sheet, "Slots").value = 2
    refresh_cached(sheet.book)
    assert sheet["D5:D8"].value == [20, 20, 10, engine.UNCALCULATED]
    area = sheet.book.sheets["Formulas"]
    assert area["F8"].value == 20
    assert area["F8"].formula == "=PCSCHED_SATISFACTION($B$6:$B$55)"


def test_cached_values_show_bad_input_as_excel_would(sheet):
    named(sheet, "ProfitWeight").value = None
    refresh_cached(sheet.book)
    *texts, outside = sheet.book.sheets["Formulas"]["F6:F11"].options(err_to_str=True).value
    assert all(text.startswith("Error: Start!") for text in texts)
    assert outside == "#REF!"


def test_an_array_formula_is_refreshed_whole(tmp_path):
    path = tmp_path / "array.xlsx"
    create_workbook(path)
    file = load_workbook(path)
    file["Formulas"]["H1"] = ArrayFormula("H1:H30", "=PCSCHED_CUT(B6:B55)")
    file.save(path)
    with engine.open_book(path) as book:
        refresh_cached(book)
        assert book.sheets["Formulas"]["H1:H30"].value == KEPT + [None] * 4
