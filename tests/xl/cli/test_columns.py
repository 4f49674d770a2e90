"""The Columns range, its three flags, and a file for every table."""

import datetime as dt
import re
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from pcsched import score
from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.headers.shapes import WIDEST
from tests.xl.books import SMALL, plant_book, small_book
from tests.xl.reading.reader import as_text, read
from tests.xl.validators import assert_valid

BOOK = "Ticket,Thing,How many,Took,Phase,Priority\nT1,Peg,10,90,live,2\nT2,Pin,5,30,over,1\n"
MAPPED = [
    *("--column", "orders:Ticket=Order", "--column", "ORDERS:thing=product"),
    *("--column", "orders:How many=Quantity", "--column", "orders:Took=Total hours (min)"),
]


@pytest.fixture
def run(pcsched):
    """Runs a command on b.xlsx, with a CSV file of this text for each flag."""

    def run(command, *more, **files):
        for flag, text in files.items():
            Path(f"{flag}.csv").write_text(text, "utf-8")
        save = ["--in-place"] * (command == "import")
        return pcsched(f"{command} b.xlsx", *save, *(f"--{f}={f}.csv" for f in files), *more)

    return run


def rows_of_columns(book):
    [(sheet, address)] = book.defined_names["Columns"].destinations
    header, *rows = book[sheet][address]
    return [{title.value: cell for title, cell in zip(header, row, strict=True)} for row in rows]


def stored():
    rows = (row for row in rows_of_columns(load_workbook("b.xlsx")) if row["Table"].value)
    said = ("Read as", "Leave out", "Sheet")
    return {(r["Table"].value, r["Header"].value): tuple(r[n].value for n in said) for r in rows}


def retype(header, **cells):
    """Change the row of Columns that has this header, as a planner would."""
    book = load_workbook("b.xlsx")
    row = next(row for row in rows_of_columns(book) if row["Header"].value == header)
    for name, value in cells.items():
        row[name.replace("heading", "header").replace("_", " ").capitalize()].value = value
    book.save("b.xlsx")
    return row["Header"].row


def orders(*columns):
    return read("b.xlsx").problem.orders[list(columns)].to_numpy(object).tolist()


def sheets(**tables):
    book = Workbook()
    book.remove(book.active)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("all.xlsx")


def test_every_table_range_can_come_from_a_file():
    assert FILE_TABLES.keys() == TABLES.keys() == WIDEST.keys()


def test_new_stores_every_column_and_import_goes_by_them(run):
    made = run("new", *MAPPED, "--skip", "orders:Phase=Over", orders=BOOK)
    assert '"Took" as Total hours (min)' in " ".join(made.out.split())
    assert "Left out: 1 row" in made.err
    assert stored() == {
        ("Orders", "Ticket"): ("Order", None, None),
        ("Orders", "Thing"): ("Product", None, None),
        ("Orders", "How many"): ("Quantity", None, None),
        ("Orders", "Took"): ("Total hours (min)", None, None),
        ("Orders", "Phase"): ("Carry", "Over", None),
        ("Orders", "Priority"): ("Priority", None, None),
    }
    assert_valid("b.xlsx")
    before = stored()
    assert run("import", orders=f"{BOOK}T3,Peg,1,120,live,1\n").status == 0
    assert orders("Order", "Total hours", "Phase") == [["T1", 1.5, "live"], ["T3", 2, "live"]]
    assert stored() == before | {("Orders", "Priority"): ("Priority?", None, None)}  # now 2 and 1


def test_a_row_of_columns_outranks_the_guess_and_the_old_reading_goes(run):
    run("new", *MAPPED, orders=BOOK)
    retype("Priority", read_as="rank")
    retype("Phase", read_as="Ignore", leave_out='x, "y, z"')
    run("import", orders=BOOK.replace("over", '"Y, z"') + "T3,Peg,1,6,y,1\n")
    assert orders("Order", "Rank", "Priority") == [["T1", 2, 1], ["T3", 1, 1]]
    assert not any(phase for (phase,) in orders("Phase") if isinstance(phase, str))
    assert stored()["Orders", "Phase"] == ("Ignore", 'x, "y, z"', None)


def test_a_flag_unseats_a_stored_row(run):
    text = "Order,Gross time,Net time\nA,3,2\n"
    run("new", "--column", "orders:Gross time=Total hours", orders=text)
    run("import", "--column", "orders:Net time=Total hours", orders=text)
    assert orders("Total hours", "Gross time") == [[2, 3]]
    assert stored()["Orders", "Gross time"][0] == "Carry"


def test_a_carried_column_is_not_read_once_it_is_on_the_sheet(run):
    text = "Order,Total hours,Due date,Priority,Setup,Machine\nA,2,soon,top,ask Al,M1\n"
    carried = [f"--column=orders:{name}=Carry" for name in text.split("\n")[0].split(",")[2:]]
    run("new", *carried, orders=text)
    for _ in range(2):
        inputs = read("b.xlsx")
        assert (list(score(inputs.problem, ["A"]).finish), inputs.warnings) == ([2], ())
        assert orders("Due date as given", "Priority as given", "Machine") == [
            ["soon", "top", "M1"]
        ]
        run("import", orders=text)


def test_a_header_may_hold_colons_and_signs_and_a_day_may_be_in_hours(run):
    text = "Order,Total hours,t: a=b,r\nA,1,47,5\n"
    flags = ["--column", "orders:t: a=b=Deadline (h)", "--column", "orders:r=Release (min)"]
    run("new", *flags, orders=text)
    (row,) = run("score", "A", "--json").json["schedule"]
    assert (row["due"], row["start"]) == (47, pytest.approx(5 / 60))


@pytest.mark.parametrize(
    ("flag", "text", "words"),
    [
        ("column", "orders:Tooke=Setup", 'no column "Tooke". The headers found are "Ticket", '),
        ("column", "orders:Phase=Fase", 'cannot be read as "Fase"'),
        ("column", "orders:Took=Total hours (shifts)", "The headers found"),
        ("column", "orders:Took=Rate (min)", 'cannot be read as "Rate (min)"'),
        ("column", "orders:Priority=Quantity", "cannot both be read as Quantity"),
        ("column", "orders=Took", "should be written like"),
        ("column", "ordres:Took=Setup", '"ordres" is not a table'),
        ("column", "routes:Took=Setup", "--routes gives none"),
        ("skip", "orders:Status=Done", 'no column "Status". The headers found'),
        ("sheet", "orders=March", "a text file"),
    ],
)
def test_a_wrong_flag_is_named(run, flag, text, words):
    failed = run("new", *MAPPED, f"--{flag}", text, orders=BOOK)
    assert (failed.status, Path("b.xlsx").exists()) == (2, False)
    assert any(f'--{flag} "{text}"' in line and words in line for line in failed.err.splitlines())


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"heading": "Tock"}, 'no column "Tock". The headers found are "Ticket"'),
        ({"read_as": "Time"}, 'cannot be read as "Time"'),
        ({"table": "Jobs"}, '"Jobs" is not a table'),
        ({"heading": "Thing"}, 'two rows for "Thing"'),
    ],
)
def test_a_wrong_row_stops_an_import_but_not_a_plan(run, cells, words):
    run("new", *MAPPED, orders=BOOK)
    row = retype("Took", **cells)
    failed = run("import", orders=BOOK)
    assert failed.status == 2
    assert re.search(rf"Columns![A-Z]{row}: .*{re.escape(words)}", failed.err)
    assert run("score", "T1", "T2").status == 0


def test_rows_are_left_out_by_number_date_blank_or_list(run):
    sheets(
        S=[
            ["Order", "Total hours", "Plant", "Shipped on", "Buyer", "After"],
            ["A", 1, 10.0, None, "Ash", None],
            ["B", 1, 20, dt.datetime(2027, 3, 1), "Ash", None],
            ["C", "?", 20, None, None, None],
            ["D", 1, 20, None, "Elm, Ltd", None],
            ["E", 1, 20, None, "Elm", "A, F"],
            ["F", 1, 20, None, "Ash", None],
        ]
    )
    skips = ["Plant=10,30", "Shipped on=2027-03-01", "Buyer=", "Buyer=Elm, Ltd", "After=Z"]
    made = run("new", "--orders=all.xlsx", *(f"--skip=orders:{skip}" for skip in skips))
    assert orders("Order", "After") == [["E", ("F",)], ["F", ()]]
    assert 'No row is left out by "After"' in made.err
    run("import", "--orders=all.xlsx")
    assert orders("Order") == [["E"], ["F"]]


def test_one_file_serves_several_flags_and_its_sheets_are_remembered(run):
    header = ["Order", "Total hours", "Machine"]
    fleet = [["Machine"], [7], [8]]
    sheets(Old=[header, ["X", 1, 7]], New=[header, ["A", 2, 8]], Fleet=fleet)
    files = ["--orders=all.xlsx", "--lines=all.xlsx"]
    assert "--sheet" in run("new", *files).err
    assert 'It has "Old", "New" and "Fleet"' in run("new", *files, "--sheet=orders=Nu").err
    run("new", *files, "--sheet=orders=new", "--sheet=lines=Fleet")
    sheets(Old=[header, ["X", 1, 7]], New=[header, ["B", 2, 9]], Fleet=[*fleet, [9]])
    run("import", *files)
    assert (orders("Order", "Lines"), read("b.xlsx").problem.line_names[-1]) == (
        [["B", ("9",)]],
        "9",
    )
    assert stored()["Orders", "Order"][2] == "New"
    assert run("import", orders="Order,Total hours\nC,1\n").status == 0


LISTS = {
    "shifts": "Tag;Beginn;Ende;Machine\nMon-Fri;6:00;14:20;\nMon;0:00;24:00;saw\n",
    "holidays": "What,Begins,Over\nFair,2027-03-02,2027-03-03\n",
    "exceptions": "From,To,Kind\n2027-03-06,2027-03-06,overtime\n",
    "resources": "Resource,Hours there are\nOven,2\n",
    "frozen": "Position,Make\n1,b@Saw\n2,A@Saw\n",
    "lines": "Line\nSaw\nMill\n",
    "products": as_text([[*SMALL[0], "Oven (min)"], *([*row, 30] for row in SMALL[1:])]),
}
LIST_FLAGS = [
    "--column=holidays:Over=To",
    "--column=resources:Hours there are=Available (h)",
    "--column=frozen:Make=Frozen",
]


@pytest.mark.parametrize("command", ["new", "import", "score"])
def test_the_short_lists_come_from_files_too(run, command):
    if command != "new":
        small_book("b.xlsx", cells={"StartDate": dt.date(2027, 3, 1)})
    more = ["B@Saw", "--in-place"] * (command == "score")
    assert run(command, *more, *LIST_FLAGS, **LISTS).status == 0
    problem = read("b.xlsx").problem
    assert problem.shifts[4:] == ((4, 6, pytest.approx(14 + 1 / 3)), (0, 0, 24, "Saw"))
    assert list(problem.holidays) == [dt.date(2027, 3, 2), dt.date(2027, 3, 3)]
    assert list(problem.exceptions["Kind"]) == ["open"]
    assert (problem.resources, problem.frozen) == ({"Oven": 120}, ("B@Saw", "A@Saw"))
    assert ("Columns" in load_workbook("b.xlsx")) == (command != "score")
    if command != "score":
        assert run("import", **LISTS).status == 0
        assert read("b.xlsx").problem.resources == {"Oven": 120}


def test_a_list_whose_only_column_is_ignored_is_refused(run):
    failed = run(
        "new", *MAPPED, "--column=holidays:Date=Ignore", orders=BOOK, holidays="Date\n2027-03-01"
    )
    assert (failed.status, "holidays.csv" in failed.err) == (2, True)


def test_columns_keep_a_workbook_in_format_3(run):
    plant_book("b.xlsx")
    run("import", orders="Order,Product,Qty\nA1,Nut,5\n")
    run("score", "A1@Saw", "--in-place")
    assert load_workbook("b.xlsx")["Plan"]["A1"].value == "PCSched format 3"


def test_an_older_workbook_reads_a_files_new_columns_only_when_told(run):
    plant_book("b.xlsx")
    text = "Order,Product,Qty,Machine\nA1,Nut,5,Saw\n"
    assert '--column "orders:Machine=Lines"' in run("import", orders=text).out
    assert run("score", "A1@Big mill").status == 0
    run("import", "--column=orders:Machine=Lines", orders=text)
    assert run("score", "A1@Big mill").status == 2


@pytest.mark.parametrize(
    "how", [{"names": {"Columns": "=#REF!"}}, {"tables": {"Columns": [[None]]}}]
)
def test_columns_that_were_deleted_are_made_again(run, how):
    plant_book("b.xlsx", **how)
    run("import", orders="Order,Run time\nA1,5\n")
    assert orders("Total hours") == [[5]]
    assert read("b.xlsx").has_columns


def test_a_range_of_the_planners_own_called_columns_is_left_alone(run):
    plant_book("b.xlsx", tables={"Columns": [["Height"], [3]]})
    assert "not remembered" in run("import", orders="Order,Product,Qty\nA1,Nut,5\n").err
    assert load_workbook("b.xlsx").defined_names["Columns"].value == "Columns!$A$1:$A$2"
