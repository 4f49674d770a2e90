"""Orders and lines in Excel: the buttons, the worksheet functions, and their round trips."""

import pytest
import xlwings as xw

import pcsched
from pcsched_xl import buttons
from pcsched_xl.cli import main
from pcsched_xl.functions import refresh_cached
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.template import create_workbook
from tests.xl.live.conftest import QUICK
from tests.xl.live.formulas import call
from tests.xl.live.plants import genes, plant
from tests.xl.standins import ENGINES

# The counts for the paper's workbook are for six sheets.
MOST_A_SHEET = {"windows": 1000 / 6, "mac": 500 / 6}
ORDERS = "Order,Product,Quantity,Deadline\nO1,P1,100,2027-03-02\nRush,P2,70,2027-03-01\n"


@pytest.mark.parametrize("system", ENGINES)
def test_every_button_does_its_job_on_the_papers_workbook(desk_of, system, shipped, tmp_path):
    desk = desk_of(system)
    book, added = desk.open(shipped, **QUICK), {}
    names = ("optimise", "replan", "check_plan", "why", "whatif", "frontier", "use_point", "risk")
    for name in (*names, "study"):
        before = set(book.sheet_names)
        calls = desk.click(getattr(buttons, name))
        added[name] = set(book.sheet_names) - before
        assert system == "file" or calls <= 7 * MOST_A_SHEET[system], name
    assert desk.alerts == []
    assert added.pop("optimise") >= {"Summary", "Schedule", "Gantt", "Why", "Search"}
    assert {name: sheets for name, sheets in added.items() if sheets} == {
        **{"replan": {"Changes"}, "whatif": {"What if"}, "frontier": {"Frontier"}},
        **{"risk": {"Risk"}, "study": {"Study"}},
    }
    desk.click(buttons.promise)
    assert "needs an Orders table" in desk.alerts.pop()
    desk.click(buttons.new_workbook)
    if system == "file":
        assert str(tmp_path / "PCSched plan.xlsm") in desk.alerts.pop()
    else:
        assert [each.Name for each in desk.excel.model.books][1:] == ["PCSched plan.xlsm"]


@pytest.mark.parametrize("system", ENGINES)
def test_the_morning_routine(desk_of, system, tmp_path, monkeypatch):
    desk = desk_of(system)
    book = desk.open(plant(tmp_path / "plant.xlsx", 6))
    book.names["Chromosome"].delete()
    desk.click(buttons.optimise)
    export = tmp_path / "$(today) & 'orders' %x%.csv"
    export.write_text(ORDERS)
    if system == "file":
        monkeypatch.setattr(buttons, "choose_file", lambda *_: export)
        monkeypatch.setattr(
            xw.App, "alert", lambda _, text, **__: desk.alerts.append(text) or "yes"
        )
    else:
        desk.click(buttons.import_orders)  # cancelled
        assert len(read_inputs(book).problem.names) == 6
        desk.excel.model.chosen = export
    assert desk.alerts == []
    desk.click(buttons.import_orders)
    assert "1 new, and 5 gone" in desk.alerts.pop()
    assert "lacks 5 of your 6 orders" in desk.alerts.pop()
    desk.click(buttons.replan)
    assert {gene for gene in book.names["Chromosome"].refers_to_range.value if gene} == {
        "O1",
        "Rush",
    }
    assert "Rush" in str(book.sheets["Changes"].used_range.value)
    book.sheets["Promises"]["C3"].value = ["P3", 500]
    desk.click(buttons.promise)
    assert desk.alerts.pop().startswith("500 of P3 can be ready on")
    for name in ("check_plan", "why", "whatif", "risk"):
        desk.click(getattr(buttons, name))
    assert desk.alerts == []
    assert book.sheets["Plan"]["A1"].value == "PCSched format 3"


def test_the_import_button_goes_by_columns_and_says_what_it_left_out(desk, tmp_path):
    export, path = tmp_path / "jobs.csv", tmp_path / "jobs.xlsx"
    export.write_text("Ticket,Took,Phase\nT1,30,live\n")
    mapped = ["--column=orders:Ticket=Order", "--column=orders:Took=Total hours (min)"]
    main(["new", str(path), f"--orders={export}", *mapped, "--skip=orders:Phase=0"])
    book, desk.excel.model.chosen = desk.open(path), export
    export.write_text("Ticket,Took,Phase\nT1,30,0\nT2,90,live\n")
    for _ in range(2):
        desk.click(buttons.import_orders)
        assert "Left out: 1 row" in desk.alerts.pop()
        assert list(read_inputs(book).problem.orders["Total hours"]) == [1.5]


def test_optimise_keeps_to_the_count_for_each_sheet(desk, tmp_path):
    create_workbook(tmp_path / "plant.xlsx", example="shop")
    book = desk.open(tmp_path / "plant.xlsx", Method="ga", Generations=0, Population=2)
    counts = [desk.click(buttons.optimise) for _ in range(2)]
    assert desk.alerts == []
    assert max(counts) <= MOST_A_SHEET[desk.system] * len(our_sheets(book).keys() - {Kind.INPUTS})


def test_two_thousand_orders_take_no_more_calls_than_fifty(desk_of, desk, tmp_path):
    counts = []
    for count in (50, 2000):
        own = desk_of(desk.system)
        book = own.open(plant(tmp_path / f"{count}.xlsx", count))
        counts.append(own.click(buttons.check_plan))
        assert own.alerts == []
        assert book.sheets["Dispatch"].used_range.shape[0] > count
    assert counts[1] <= counts[0] * 1.1


@pytest.fixture
def typed(desk_of, tmp_path):
    """Four orders and their lines: in rows 1 and 2, in columns H and I, and joined in row 3."""
    desk = desk_of("windows")
    sheet = desk.open(plant(tmp_path / "plant.xlsx", 4)).sheets.add("My")
    sheet["A1"].value = [*map(list, zip(*genes(4), strict=True)), list(map("@".join, genes(4)))]
    sheet["H1"].value = list(map(list, genes(4)))
    desk.plan = pcsched.score(read_inputs(desk.file).problem, sheet["A3:D3"].value)
    return desk


@pytest.mark.parametrize(
    ("plan", "lines"),
    [("A3:F3", None), ("A1:F1", "A2:F2"), ("A1:F2", None), ("H1:I5", None), ("H1:H4", "I1:I4")],
)
def test_a_formula_takes_each_jobs_line_in_any_of_three_ways(typed, plan, lines):
    given = f"My!{plan}", "My!K1", lines and f"My!{lines}"
    assert call(typed, "PCSCHED_FITNESS", *given) == [[typed.plan.fitness]]
    cut = [gene for row in call(typed, "PCSCHED_CUT", *given) for gene in row]
    assert cut == list(typed.plan.genes)
    header, *rows = call(typed, "PCSCHED_SCHEDULE", *given)
    assert [(row[header.index("Job")], row[header.index("Line")]) for row in rows] == genes(4)


@pytest.mark.parametrize(
    ("plan", "lines", "words"),
    [("A1:D1", None, "Say which"), ("A1:D1", "A2:C2", "same shape"), ("A1:B1", "C1:D1", "Lines")],
)
def test_missing_or_wrong_lines_are_never_a_number(typed, plan, lines, words):
    [[text]] = call(typed, "PCSCHED_FITNESS", f"My!{plan}", "My!K1", lines and f"My!{lines}")
    assert text.startswith("Error: ")
    assert words in text


def test_a_saved_formula_with_lines_gets_its_value_and_keeps_to_its_count(typed):
    cell = typed.file.sheets["My"]["K1"]
    cell.formula = "=PCSCHED_FITNESS(A1:D1, A2:D2)"
    refresh_cached(typed.file)
    assert cell.value == typed.plan.fitness
    calls = typed.excel.counted(lambda: call(typed, "PCSCHED_FITNESS", "My!A3:D3", "My!K1"))
    assert calls + 2 <= 60
