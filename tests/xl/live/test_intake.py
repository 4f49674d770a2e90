"""From picked files to a plan by clicks alone."""

import pytest
from openpyxl import load_workbook

from pcsched_xl import buttons
from pcsched_xl.actions.recognising import recognise
from pcsched_xl.cli import main
from pcsched_xl.reading import read_inputs
from pcsched_xl.reading.headers.rules import Rule
from pcsched_xl.reading.headers.shapes import WIDEST
from pcsched_xl.reading.mapping.rulebook import resolved
from pcsched_xl.sheets.file_columns import choices
from pcsched_xl.sheets.writing.style import CAUTION
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import tag

ORDERS = "Order,Item,Qty,Due date\nW1,Hinge,100,2030-03-09\nW2,Pin,30,2030-03-02\n"
ROUTES = "Item,Op no,Machine,{time}\nHinge,10,Saw,6\nHinge,20,Drill,3\nPin,10,Saw,2\n"


def files(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in texts]


def pick(desk, paths):
    desk.excel.model.chosen = paths
    desk.click(buttons.import_files)
    return desk.alerts[-1]


def move_to(desk, path):
    """The planner carries on in the workbook that was opened."""
    desk.excel.model.books[-1].Close()
    return desk.open(path, Generations=1, Population=4)


def rows(book):
    header, *cells = book.names["Columns"].refers_to_range.value
    return [dict(zip(header, row, strict=True)) for row in cells if row[0]]


def cell(book, header, column="Read as"):
    whole = book.names["Columns"].refers_to_range
    at = [row["Header"] for row in rows(book)].index(header)
    return whole.sheet.range((whole.row + 1 + at, whole.column + whole.value[0].index(column)))


def offered(target):
    sheet, spot = target.sheet, Area(target.row, target.column)
    [rule] = (
        rule
        for rule in sheet.api.root.iter(tag("dataValidation"))
        if any(Area.parse(part).holds(spot) for part in rule.get("sqref").split())
    )
    assert rule.get("showErrorMessage", "0") == "0"  # a unit may be typed too
    return sheet.range(rule[0].text).options(ndim=1).value


def holds(book, file):
    listed = book.names["PCSched_Picked"].refers_to_range
    at = [row[0] for row in listed.options(ndim=2).value].index(file)
    return listed.sheet.range((listed.row + at, listed.column + 2))


def hours(book):
    header, *cells = (row for row in book.sheets["Schedule"].used_range.value[2:])
    return sum(row[header.index("Labour (h)")] for row in cells)


def test_files_become_a_plan_with_one_answer(desk, shipped, tmp_path):
    desk.open(shipped)
    told = pick(desk, files(tmp_path, b=ROUTES.format(time="Run time"), a=ORDERS))
    assert "b.csv holds Routes. a.csv holds Orders." in told
    assert "1 question is open" in told
    assert desk.excel.model.books[-1].Name == "PCSched plan.xlsm"

    book = move_to(desk, tmp_path / "PCSched plan.xlsm")
    problem = read_inputs(book).problem
    assert (problem.names, problem.labour_available, problem.slots) == (("W1", "W2"), None, None)
    assert book.sheets.active.name == "Columns"
    first = rows(book)[0]
    assert (first["Header"], first["Read as"][-1]) == ("Run time", "?")
    assert "Run time" in first["Question"]
    assert "6" in first["Values"]

    desk.click(buttons.optimise)
    book.save()
    seen = load_workbook(tmp_path / "PCSched plan.xlsm")
    for sheet, banner in (("Summary", "B2"), ("Plan", "C2"), ("Gantt", "B2"), ("Promises", "B2")):
        assert seen[sheet][banner].value.startswith("1 question is open, so this holds")
        assert seen[sheet][banner].fill.fgColor.rgb == "FF" + CAUTION.fill[1:]

    assert "Labour (min)" in offered(cell(book, "Run time"))[:3]
    cell(book, "Run time").value = "Labour (min)"
    desk.click(buttons.read_again)
    assert "Deadline" in offered(cell(book, "Due date"))
    desk.click(buttons.check_data)
    assert book.sheets["Data check"]["B2"].value.startswith("No question is open")
    desk.click(buttons.optimise)
    assert book.sheets["Summary"]["B2"].value.startswith("All 2 orders are on time")
    assert hours(book) == pytest.approx(16)


def test_a_column_that_is_not_recognised_is_answered_in_the_example(desk_of, shipped, tmp_path):
    desk = desk_of("mac")
    book = desk.open(shipped)
    before = {sheet.name: sheet.used_range.value[1:] for sheet in book.sheets}  # below any stamp
    routes = ROUTES.format(time="=Takt,Zuschlag").replace("\n", ",1\n").replace("g,1", "g")
    assert "click Read again" in pick(desk, files(tmp_path, a=ORDERS, b=routes))
    assert not list(tmp_path.glob("PCSched plan*"))
    assert {s.name: s.used_range.value[1:] for s in book.sheets if s.name != "Columns"} == before
    assert cell(book, "=Takt", "Header").formula == "=Takt"
    assert not cell(book, "=Takt", "Header").sheet.api.grid.has_formulas()

    cell(book, "=Takt").value, cell(book, "Zuschlag").value = "Labour (min)", "Ignore"
    desk.click(buttons.read_again)
    assert "Look over the Data check sheet" in desk.alerts[-1]
    book = move_to(desk, tmp_path / "PCSched plan.xlsm")
    desk.click(buttons.optimise)
    assert hours(book) == pytest.approx(16)


def test_a_wrong_table_is_corrected_on_the_sheet(desk_of, shipped, tmp_path):
    desk = desk_of("windows")
    desk.open(shipped)
    assert "holds Products" in pick(desk, files(tmp_path, parts="Job,Labour (h)\nW1,4\nW2,3\n"))
    book = move_to(desk, tmp_path / "PCSched plan.xlsm")
    assert "Orders" in offered(holds(book, "parts.csv"))
    holds(book, "parts.csv").value = "Orders"
    desk.click(buttons.read_again)
    book = move_to(desk, tmp_path / "PCSched plan 2.xlsm")
    assert read_inputs(book).problem.names == ("W1", "W2")
    assert {row["Table"] for row in rows(book)} == {"Orders"}


@pytest.fixture
def own(desk_of, tmp_path):
    """A desk with a workbook of the planner's own, whose one question has been answered."""
    orders, routes = files(tmp_path, a=ORDERS, b=ROUTES.format(time="Run time"))
    answer = ["--column", "routes:Run time=Labour (min)"]
    main(["new", f"{tmp_path}/own.xlsx", f"--orders={orders}", f"--routes={routes}", *answer])
    desk = desk_of("windows")
    return desk, desk.open(tmp_path / "own.xlsx", Generations=1, Population=4)


def test_the_planners_own_workbook_is_refreshed_in_place(own, tmp_path):
    desk, book = own
    shifts = "Day,From,To\nMon-Fri,06:00,14:00\n"
    told = pick(desk, files(tmp_path, c=ORDERS + "W3,Pin,5,2030-03-04\n", d=shifts))
    assert "3 orders came from c.csv: 1 new" in told
    problem = read_inputs(book).problem
    assert (problem.names, len(problem.shifts)) == (("W1", "W2", "W3"), 5)
    assert not list(tmp_path.glob("PCSched plan*"))


def test_a_wrong_file_loses_no_answer(own, tmp_path):
    desk, book = own
    assert "Nothing else was changed" in pick(desk, files(tmp_path, routes="Foo,Bar\nx,y\nx,z\n"))
    pick(desk, [tmp_path / "b.csv"])
    assert read_inputs(book).questions == ()
    assert "Foo" not in {row["Header"] for row in rows(book)}
    desk.click(buttons.optimise)
    assert hours(book) == pytest.approx(16)


def test_reading_again_needs_a_file(desk_of, shipped):
    desk = desk_of("windows")
    desk.open(shipped)
    desk.click(buttons.read_again)
    assert desk.alerts == ["No file has been read yet. Click Import files."]


def test_each_file_is_known_by_its_headers_and_values(tmp_path):
    texts = {
        "Lines": "Machine,Speed\nSaw,1\nDrill,2\n",
        "Changeovers": "x,Hinge,Pin\nHinge,0,1\nPin,2,0\n",
        "Routes": ROUTES.format(time="Minutes"),
        "Holidays": "2030-05-01\n2030-12-25\n",
        "Products": "Item,Price,Stock\nHinge,3,0\nPin,1,5\n",
        "Shifts": "Tag;Von;Bis\nMo;6:00;14:00\nDi;6:00;14:00\n",
        "Orders": "Zlecenie,Wyrob,Sztuk,Data\nW1,Pin,5,2030-03-04\nW2,Pin,6,2030-03-05\n",
    }
    paths = files(tmp_path, **{f"f{at}": text for at, text in enumerate(texts.values())})
    assert [each.table for each in recognise(paths, {})] == list(texts)


@pytest.mark.parametrize("table", WIDEST)
def test_the_drop_down_offers_just_what_the_reader_takes(table):
    columns = {resolved(Rule("x", None, each), table).column for each in choices(table)}
    assert columns == set(WIDEST[table].fields)
