"""Crews, tools, components, stock and deliveries from files, and the example that has them all."""

import datetime as dt
from pathlib import Path

import pytest

from pcsched import Settings, solve
from pcsched.model.problem import checked
from pcsched_xl.actions.recognising import recognise
from tests.xl.books import plant_book
from tests.xl.cli.test_mornings import state
from tests.xl.reading.reader import read, warnings
from tests.xl.validators import assert_valid

FILES = {
    "orders": "Order,Product,Quantity,Deadline\nW1,Cap,1000,2020-03-09\nW2,Lid,500,2020-03-09\n",
    "products": "Product,Rate,Tool\nCap,100,M1\nLid,100,M1\n",
    "lines": "Machine,Team,Manning,Setter\nP1,Operators,0.5,setters\nP2,operators,1,-\n",
    "crews": "Team,Headcount\nOperators,2\nSetters,1\n",
    "tools": "Mould no,Qty\nm1,2\n",
    "components": "Parent item,Child,Qty per,UoM\nCap,PP,0.02,KG\nLid,PP,0.01,KG\n",
    "stock": "Item,Description,On hand,UoM\npp,Resin,12,kg\n",
    "deliveries": "PO number,Supplier,Item,Ordered,Received,Outstanding,ETA\n"
    "4501,Ash,PP,50,20,30,2020-03-04\n4502,Ash,PP,10,0,10,2020-03-05\n",
}
DATES = [dt.date(2020, 3, 4), dt.date(2020, 3, 5)]


def write(**texts):
    for name, text in texts.items():
        Path(f"{name}.csv").write_text(text)
    return " ".join(f"--{name} {name}.csv" for name in texts)


@pytest.fixture
def new(pcsched):
    """Makes b.xlsx, and gives its open questions by header, which last beyond the import."""

    def make(*flags, **files):
        given = {name: text for name, text in (FILES | files).items() if text}
        run = pcsched(f"new b.xlsx --json {write(**given)}", *flags)
        assert run.status == 0, run.err
        asked = {each["header"]: each["text"] for each in run.json["questions"]}
        assert {question.header for question in read("b.xlsx").questions} == asked.keys()
        return asked

    return make


def needs():
    return read("b.xlsx").problem.components["Per piece"].tolist()


def supplies():
    table = read("b.xlsx").problem.deliveries
    return list(zip(table["Quantity"], table["Date"], strict=True))


def weekly():
    return [each and each.weekly for each in checked(read("b.xlsx").problem).crews.calendars]


def test_plain_exports_raise_no_question(new, pcsched):
    assert new() == {}
    inputs = read("b.xlsx")
    assert warnings(inputs) == []
    lines = checked(inputs.problem).lines
    assert (lines["Crew needed"], lines["Setup crew"]) == ([0.5, 1], ["Setters", None])
    assert supplies() == [(30, DATES[0]), (10, DATES[1]), (12, None)]
    told = pcsched("check b.xlsx --json --set LeadDays=9").json
    assert told["crews"][0].startswith("Operators: 2 at a time, day and night. Runs P1 and P2")
    assert told["crews"][-1].startswith("There are 2 of M1.")
    assert told["components"][0].startswith("PP: the work takes 25 kg. In stock: 12 kg. Due: 40 kg")
    assert "bought in 9 days" in told["components"][-1]


@pytest.mark.parametrize(
    "bill",
    [
        "Assembly,Item,Usage\nCap,PP,0.02\nLid,PP,0.01\n",
        "Material,Component,Quantity,Base quantity\nCap,PP,20,1000\nLid,PP,1,100\n",
        "Item,Material,kg per 1000\nCap,PP,20\nLid,PP,10\n",
        "Part no,Raw material,Qty per 100\nCap,PP,2\nLid,PP,1\n",
        "Parent,Component,Qty\nCap,PP,0.02\nLid,PP,0.01\nOld cap,PP,unknown\n",
    ],
)
def test_bills_of_material_in_their_usual_forms(new, bill):
    assert new(components=bill) == {}
    assert needs() == [0.02, 0.01]


def test_a_parent_that_stands_only_on_its_first_row(new):
    new(components="Parent,Child,Qty per\nCap,PP,1\n,Ink,2\nLid,PP,3\n,Ink,4\n")
    assert read("b.xlsx").problem.components["Product"].tolist() == ["Cap", "Cap", "Lid", "Lid"]


@pytest.mark.parametrize("answer", ["Per piece", "Per piece (x 1/1000)"])
@pytest.mark.parametrize("again", ["", "--components components.csv"])
def test_grams_beside_kilograms_are_asked_about_and_converted_once(new, pcsched, answer, again):
    asked = new(components="Parent,Child,Usage (g)\nCap,PP,20\nLid,PP,10\n", deliveries="")
    assert '"g"' in asked["Usage (g)"]
    assert needs() == [0.02, 0.01]
    flag = f"--column=components:Usage (g)={answer}"
    assert pcsched(f"check b.xlsx --in-place {again}", flag).status == 0
    assert (needs(), read("b.xlsx").questions) == ([0.02, 0.01], ())


@pytest.mark.parametrize("again", ["", "--components components.csv"])
def test_a_unit_in_columns_outranks_the_headers(new, pcsched, again):
    new(components="Parent,Child,Usage (g)\nCap,PP,20\n", deliveries="")
    pcsched(f"check b.xlsx --in-place {again}", "--column=components:Usage (g)=Per piece (kg)")
    assert (needs(), read("b.xlsx").questions) == ([20], ())


BILL, DUE = "Parent,Child,Qty per", "Item,Qty,Due date"
DOUBTS = [
    ("components", f"{BILL},UoM\nCap,PP,2,bags\n", "Qty per", "taken as the same"),
    ("components", f"{BILL},Scrap %\nCap,PP,2,5\n", "Scrap %", "as 5%"),
    ("components", f"{BILL},Yield\nCap,PP,2,0.9\n", "Yield", "not read"),
    ("components", f"{BILL} (per 500)\nCap,PP,2\n", "Qty per (per 500)", "factor"),
    ("components", f"{BILL},Rev\nCap,PP,2,A\nCap,PP,3,B\n", "Child", "added up"),
    ("components", f"{BILL}\nCap,Blank,1\nBlank,PP,3\n", "Child", "goes into Blank"),
    ("stock", "Item,On hand (t)\nPP,1\nPP,1\n", "Item", "added up"),
    ("deliveries", f"{DUE},Qty received\nPP,9,2020-03-04,2\n", "Qty received", "taken off"),
    ("deliveries", f"{DUE}\nPP,9,2020-03-04\nPP,5,\n", "Due date", "added to Stock"),
    ("deliveries", f"{DUE},Status\nPP,9,2020-03-04,Cancelled\n", "Status", "Leave out"),
    ("shifts", "Day,From,To\nMon-Fri,06:00,22:00\n", "Headcount", "all shifts together"),
    ("lines", "Machine,Team,Setter\nP1,Operators,yes\nP2,Setters,no\n", "Setter", "not read"),
]


@pytest.mark.parametrize(("table", "text", "header", "words"), DOUBTS)
def test_a_doubt_is_a_question(new, table, text, header, words):
    assert words in new(**{table: text})[header]


@pytest.mark.parametrize("answer", ["stock:Qty=Quantity (kg)", "components:g=Per piece (x 1/1000)"])
def test_grams_beside_a_stock_of_no_unit_are_asked_about(new, pcsched, answer):
    files = {"components": "Parent,Child,g\nCap,PP,20\n", "stock": "Item,Qty\nPP,9\n"}
    asked = new("--column=components:g=Per piece", deliveries="", **files)
    assert 'taken to be in "g"' in asked["Qty"]
    pcsched("check b.xlsx --in-place --column", answer)
    assert needs() == [0.02]


def test_a_stock_of_no_unit_beside_deliveries_in_tonnes_is_asked_about(new):
    asked = new(stock="Item,On hand\nPP,900\n", deliveries="Item,Qty (t),ETA\nPP,2,2020-03-04\n")
    assert 'taken to be in "t"' in asked["On hand"]


def test_scrap_and_received_count_until_they_are_carried(new, pcsched):
    new(
        components=f"{BILL},Scrap %\nCap,PP,2,5%\n",
        deliveries=f"{DUE},Received\nPP,9,2020-03-04,2\nPP,5,2020-01-01,6\n",
    )
    assert (needs(), supplies()[:2]) == ([2.1], [(7, DATES[0]), (0, None)])
    answers = "--column=components:Scrap %=Carry", "--column=deliveries:Received=Carry"
    pcsched("check b.xlsx --in-place", *answers)
    assert (needs(), supplies()[0], read("b.xlsx").questions) == ([2], (9, DATES[0]), ())


def test_deliveries_with_no_date_are_asked_about(new, pcsched):
    assert "no Date" in new(stock="", deliveries="Material,Stock\nPP,12\n")["Stock"]
    assert supplies() == [(12, None)]
    run = pcsched(f"import b.xlsx --in-place {write(deliveries=FILES['deliveries'])}")
    assert "had stock" in run.err
    pcsched("import b.xlsx --in-place " + write(deliveries="Material,Stock\nPP,3"))
    assert supplies() == [(3, None)]  # and not on the date of the row that it replaces


SHIFTS = "Day,From,To,Team\nMon-Fri,06:00,14:00,{}\nMon,08:00,12:00,{}\n"


def test_a_team_that_is_a_crew_gives_it_its_hours_until_ignored(new, pcsched):
    assert "own hours" in new(shifts=SHIFTS.format("operators", "Setters"))["Team"]
    assert weekly() == [40, 4]
    pcsched("import b.xlsx --in-place --shifts shifts.csv --column shifts:Team=Ignore")
    assert (weekly(), read("b.xlsx").questions) == ([None, None], ())


def test_a_team_that_is_no_crew_is_asked_about(new):
    assert "Crews lacks A, B" in new(shifts=SHIFTS.format("A", "B"))["Team"]
    assert weekly() == [None, None]


def test_shifts_may_have_a_column_of_lines_and_one_of_crews(new, pcsched):
    new(shifts="Day,From,To,Machine,Crew\nMon-Fri,06:00,14:00,P1,\nMon,08:00,12:00,,Setters\n")
    pcsched("import b.xlsx --in-place --shifts shifts.csv --column shifts:Crew=Line")
    assert weekly() == [None, 4]
    assert [c and c.weekly for c in checked(read("b.xlsx").problem).calendars] == [40, None]


def test_an_exception_may_name_its_crew(new):
    new(exceptions="Crew,From,To,Kind\nsetters,2020-03-04,2020-03-05,closed\n")
    assert read("b.xlsx").problem.exceptions["Line"].tolist() == ["Setters"]


def test_without_crews_files_are_read_as_they_were(new):
    asked = new(crews="", shifts=SHIFTS.format("A", "B"))
    assert asked.keys() == {"Team", "Manning", "Setter"}
    assert {question.table for question in read("b.xlsx").questions} == {"Lines"}


def test_operators_are_a_number_or_a_crew_by_their_values(new):
    new(lines="Machine,Operators,Operator\nP1,2,Operators\nP2,1,Setters\n")
    lines = checked(read("b.xlsx").problem).lines
    assert (lines["Crew"], lines["Crew needed"]) == (["Operators", "Setters"], [2, 1])


def test_a_fault_names_its_line_of_the_file(pcsched):
    run = pcsched("new b.xlsx " + write(**FILES | {"stock": "Item,On hand\nPP,lots"}))
    assert (run.status, run.err.count("stock.csv, line 2")) == (2, 1)


def test_a_missing_column_of_choices_is_one_fault(pcsched):
    absence = "Crew,From,To\nSetters,2020-03-04,2020-03-05\n"
    run = pcsched("new b.xlsx " + write(**FILES | {"exceptions": absence}))
    assert (run.status, run.err.count("Error"), 'no "Kind" column' in run.err) == (2, 1, True)


def test_a_question_still_offers_a_column_that_the_sheet_has_but_leaves_empty(pcsched):
    lines = "Machine,Crew,Crew size\nP1,Operators,2\nP2,Operators,2\n"
    pcsched("new b.xlsx " + write(orders=FILES["orders"], products=FILES["products"], lines=lines))
    pcsched("import b.xlsx --in-place " + write(crews="Crew,Size\nOperators,2\n"))
    assert [question.answers[0] for question in read("b.xlsx").questions] == ["Crew needed"]


def test_the_day_reads_fresh_stock_and_deliveries_and_undo_takes_them_back(new, pcsched):
    new()
    before = state()
    write(stock="Item,On hand\nPP,30\n", deliveries=FILES["deliveries"].splitlines()[0])
    run = pcsched("day b.xlsx --in-place --set Generations=1 --set Now=2020-03-02")
    assert run.status == 0, run.err
    assert supplies() == [(30, None)]
    pcsched("undo b.xlsx")
    assert state() == before


def test_a_workbook_with_no_such_tables_gets_them_and_keeps_its_own(pcsched):
    plant_book("b.xlsx", tables={"Stock": [["Bin", "Who"], [1, "Ann"]]})
    flags = write(components="Parent,Child,Usage\nBolt,PP,1\n", stock=FILES["stock"])
    assert pcsched(f"import b.xlsx --in-place {flags}").status == 0
    assert (supplies(), read("b.xlsx").format) == ([(12, None)], 3)
    assert pcsched("undo b.xlsx").status == 0
    assert read("b.xlsx").problem.deliveries is None


@pytest.mark.parametrize("is_named", [True, False])
def test_each_file_is_recognised(tmp_path, is_named):
    names = {"components": "BOM", "deliveries": "Open purchase orders", "lines": "Machines"}
    paths = [
        tmp_path / f"{names.get(name, name) if is_named else at}.csv"
        for at, name in enumerate(FILES)
    ]
    for path, text in zip(paths, FILES.values(), strict=True):
        path.write_text(text)
    assert [pick.table.lower() for pick in recognise(paths, {})] == list(FILES)
    assert [pick.table for pick in recognise(paths[-2:], {}, {"pp"})] == ["Stock", "Deliveries"]


def test_orders_and_items_under_such_names_stay_what_they_were(tmp_path):
    (tmp_path / "deliveries.csv").write_text("Ref,Item,Qty,Delivery date\n1,Cap,5,2027-03-04\n")
    (tmp_path / "stock.csv").write_text("Item,On hand,Rate\nCap,5,100\n")
    picks = recognise(sorted(tmp_path.iterdir()), {})
    assert [pick.table for pick in picks] == ["Orders", "Products"]


def test_the_example_uses_it_all_and_has_a_few_late_orders(pcsched):
    pcsched("new b.xlsx --example crews")
    assert_valid(Path("b.xlsx"))
    inputs = read("b.xlsx")
    assert (warnings(inputs), inputs.format, inputs.problem.lead_days) == ([], 3, 14)
    assert "To buy: 2,900 pieces" in pcsched("check b.xlsx --json").json["components"][0]
    orders = solve(inputs.problem, Settings(method="ga", generations=2)).plan.orders
    assert 2 <= (orders["Finish"] > orders["Due"]).sum() <= len(orders) / 3
