"""The shapes that rows and values take in exports: groups, subtotals, twins and odd spellings."""

import datetime as dt

import pytest

from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_tables
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.parsing.hours import parse_hours
from pcsched_xl.reading.parsing.text import Unreadable
from tests.xl.books import ABSENT, plant_book
from tests.xl.reading.reader import read, refused

ITEMS = "Product,Rate\nBolt,100\nNut,50\nPin,20"
HEAD = "Order,Product,Quantity,Due date"
ONE = f"{HEAD}\nW1,Bolt,10,2027-05-04"
STEPS = "Product,Step,Line,Labour\nBolt,10,Saw,1\nBolt,20,Mill,1\nBolt,30,Wash,1"


def may(day):
    return dt.date(2027, 5, day)


@pytest.fixture
def bring(tmp_path):
    """Gives the tables of some files, and all that was found in them."""

    def brought(**texts):
        files = {}
        for name, text in ({"Orders": ONE, "Products": ITEMS} | texts).items():
            if text:
                files[name] = tmp_path / f"{name.lower()}.csv"
                files[name].write_text(text, encoding="utf-8")
        return read_tables(files, findings := Findings()), findings

    return brought


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def rows(table, *names):
    return [tuple(row) for row in table[list(names)].to_numpy().tolist()]


def asked(found):
    return [question.header for question in found.questions]


def said(found, words):
    return sum(words in notice.message for notice in found.warnings)


@pytest.mark.parametrize(
    "body",
    [
        "W1,Bolt,10,2027-05-04,Ash\n,Nut,20,,\n,Pin,30,,\nW2,Nut,5,2027-05-06,Elm",
        "W1,,,2027-05-04,Ash\n,Bolt,10,,\n,Nut,20,,\n,Pin,30,,\nW2,,,2027-05-06,Elm\n,Nut,5,,",
        "W1,Bolt,10,2027-05-04,Ash\n,Nut,20,,\n,Pin,30,,\n,,60,,\nW2,Nut,5,2027-05-06,Elm",
    ],
)
def test_an_order_on_its_first_row_only_is_filled_down(bring, body):
    tables, found = bring(Orders=f"{HEAD},Customer\n{body}")
    assert rows(tables["Orders"], "Order", "Product", "Quantity", "Deadline", "Customer") == [
        ("W1", "Bolt", 10, may(4), "Ash"),
        ("W1", "Nut", 20, may(4), "Ash"),
        ("W1", "Pin", 30, may(4), "Ash"),
        ("W2", "Nut", 5, may(6), "Elm"),
    ]
    assert (said(found, "Filled down"), asked(found)) == (1, [])


def test_the_figures_of_one_row_are_not_filled_down(bring):
    tables, _ = bring(Orders=f"{HEAD},Price,Done\nW1,Bolt,10,2027-05-04,3,4\n,Nut,20,,,")
    assert rows(tables["Orders"], "Price", "Done") == [(3, 4), (None, None)]


def test_a_product_on_its_first_order_only_is_filled_down_and_asked_about(bring):
    tables, found = bring(Orders=f"{ONE}\nW2,,5,2027-05-05\nW3,Nut,5,2027-05-06")
    assert tables["Orders"]["Product"].tolist() == ["Bolt", "Bolt", "Nut"]
    assert set(asked(found)) == {"Product"}


def test_a_route_is_filled_down_with_its_steps(bring):
    tables, _ = bring(Routes="Product,Step,Line,Labour\nBolt,10,Saw 1,1\n,,Saw 2,1\n,20,Mill,2")
    assert rows(tables["Routes"], "Product", "Step") == [("Bolt", 10), ("Bolt", 10), ("Bolt", 20)]


@pytest.mark.parametrize(
    "files",
    [
        {"Routes": "Product,Step,Line,Labour\nBolt,10,Saw,1\n,20,Mill,1\n,10,Saw,2"},
        {"Routes": f"{STEPS}\n,40,Pack,1"},
        {"Orders": f"{ONE}\n,Nut,5,2027-05-09"},
    ],
)
def test_a_forgotten_name_is_not_filled_down(bring, files):
    with pytest.raises(Refusal, match="is blank"):
        bring(**files)


def test_grouped_rows_pasted_in_the_workbook_are_filled_down(path):
    orders = [HEAD.split(","), ["W1", "Bolt", 10, 3], [None, "Nut", 20], [None, "Bolt", 5]]
    inputs = read(plant_book(path, tables={"Orders": orders}))
    assert rows(inputs.problem.orders, "Order", "Deadline") == [("W1", 3)] * 3


def test_a_date_on_an_orders_first_line_only_is_a_question(bring, path):
    tables, found = bring(Orders=f"{ONE}\nW1,Nut,20,\nW2,Pin,5,")
    assert tables["Orders"]["Deadline"].tolist() == [may(4), may(4), None]
    assert asked(found) == ["Due date"]
    orders = [HEAD.split(","), ["W1", "Bolt", 10, 3], ["W1", "Nut", 20]]
    inputs = read(plant_book(path, tables={"Orders": orders}))
    assert (asked(inputs), inputs.problem.orders["Deadline"].count()) == (["Due date"], 1)


@pytest.mark.parametrize(
    "text",
    [
        f",{HEAD}\n,W1,Bolt,10,2027-05-04\n*,,Bolt,10,\n,W2,Nut,30,2027-05-04\n*,W2,,30,\n**,,,40,",
        f"{ONE}\n*,Bolt,10,\nW2,Nut,30,2027-05-04\n* *,,40,",
        f"{HEAD}\nOpen (2),,40,\n  Ash (1),,10,\nW1,Bolt,10,2027-05-04\nW2,Nut,30,2027-05-04",
        f"{HEAD}\nCustomer: Ash,,,\nW1,Bolt,10,2027-05-04\nCustomer: Elm,,,\nW2,Nut,30,5",
        "Product,Order,Quantity\nBolt (1),,10\nBolt,W1,10\nNut (1),,30\nNut,W2,30",
        f"{HEAD}\nW1,Nut,10,2027-05-04\nW2,Nut,30,2027-05-04\n,Nut,40,",
        f"{HEAD},Notes\nW1,Bolt,10,2027-05-04,\n,Bolt,10,,Subtotal\nW2,Nut,30,2027-05-04,",
    ],
)
def test_subtotals_and_group_headings_are_left_out(bring, text):
    tables, found = bring(Orders=text)
    assert rows(tables["Orders"], "Order", "Quantity") == [("W1", 10), ("W2", 30)]
    assert said(found, "left out")
    assert asked(found) == []


def test_an_order_may_have_a_number_in_brackets_or_a_star(bring):
    tables, _ = bring(Orders=f"Mark,{HEAD}\n*,W1,Bolt,10,2027-05-04\n,W1 (2),Nut,10,")
    assert tables["Orders"]["Order"].tolist() == ["W1", "W1 (2)"]


BY_OPERATION = (
    "Order,Product,Operation,Quantity,Done,Due date\n"
    "W1,Bolt,10,8,8,2027-05-02\nW1,Bolt,20,8,3,2027-05-03\nW1,Bolt,30,8,0,2027-05-04"
)


def test_a_row_for_each_operation_is_one_order(bring):
    tables, found = bring(Orders=BY_OPERATION, Routes=STEPS)
    assert rows(tables["Orders"], "Step", "Done", "Deadline") == [(20, 3, may(4))]
    assert said(found, "a row for each operation")


def test_one_file_of_operations_can_be_the_orders_and_their_routes(bring):
    text = "Order,Quantity,Step,Machine,Total hours\nW1,8,10,Saw,2\nW1,8,20,Mill,3\nW2,4,10,Mill,1"
    tables, _ = bring(Orders=text, Routes=text, Products=None)
    assert rows(tables["Orders"], "Order", "Step") == [("W1", 10), ("W2", 10)]


@pytest.mark.parametrize(
    ("files", "header"),
    [
        ({"Orders": f"{HEAD},Step\nW1,Bolt,8,5,20\nW1,Bolt,6,5,30", "Routes": STEPS}, "Step"),
        ({"Orders": f"{ONE}\nW1,Bolt,10,2027-05-04"}, "Order"),
        ({"Orders": f"{HEAD}\n4.50012E+11,Bolt,10,2027-05-04"}, "Order"),
        ({"Orders": f"{HEAD}\n450012000000,Bolt,10,5\n450012000000,Nut,10,5"}, "Order"),
        ({"Orders": f"{HEAD}\nW1,Bolt,10,2027-05-04T22:00:00Z"}, "Due date"),
        ({"Orders": f"{HEAD}\nW1,Bolt,10,2027-05-04 22:00 GMT+2"}, "Due date"),
        ({"Changeovers": "x,Bolt,Nut,Pin\nBolt,0,,\nNut,1,0,\nPin,2,3,0"}, "From \\ To"),
        ({"Changeovers": "From,To,Hours\nBolt,Nut,1\nBolt,Pin,2\nNut,Pin,3"}, "From"),
    ],
)
def test_rows_that_may_mean_something_else_are_a_question(bring, files, header):
    assert asked(bring(**files)[1]) == [header]


def test_split_deliveries_and_a_few_changeovers_are_no_question(bring):
    _, found = bring(
        Orders=f"{ONE}\nW1,Bolt,10,2027-05-11 14:00",
        Changeovers="From,To,Hours\nBolt,Nut,1\nNut,Pin,3\nStart,Pin,1",
    )
    assert asked(found) == []


@pytest.mark.parametrize("steps", [("2.1", "2.10"), ("2.9", "2.10"), ("2.10", "2.1")])
def test_steps_numbered_as_an_outline_are_refused(bring, steps):
    with pytest.raises(Refusal, match="line 3: Step has 2"):
        bring(Routes="Product,Step,Line,Labour\nBolt,{},Saw,1\nBolt,{},Mill,1".format(*steps))


def test_an_outline_that_has_lost_its_zero_in_a_cell_is_a_question(path):
    def routes(*steps):
        body = [["Bolt", step, "Saw", 1] for step in steps]
        return {"Routes": [["Product", "Step", "Line", "Labour"], *body]}

    assert asked(read(plant_book(path, tables=routes(2.8, 2.9, 2.1)))) == ["Step"]
    assert asked(read(plant_book(path, tables=routes(2, 2.25, 2.5, 3)))) == []


@pytest.mark.parametrize(
    ("top", "hours"),
    [
        ("To \\ From", 3),
        ("to/from (h)", 3),
        (",From,\nTo", 3),
        ("From \\ To", 1),
        ("To", 1),
        ("To → / From ↓", 1),
    ],
)
def test_a_matrix_runs_the_way_that_its_corner_says(bring, top, hours):
    tables, _ = bring(Changeovers=f"{top},Bolt,Nut\nBolt,0,1\nNut,3,0")
    assert tables["Changeovers"].set_index("From").loc["Bolt", "Nut"] == hours


def test_a_turned_matrix_in_an_older_workbook_is_only_a_question(path):
    matrix = [["To \\ From", "Bolt", "Nut"], ["Bolt", 0, 1], ["Nut", 3, 0]]
    inputs = read(plant_book(path, tables={"Changeovers": matrix}))
    assert (inputs.problem.changeovers.loc["Bolt", "Nut"], len(inputs.questions)) == (1, 1)


def test_a_fault_in_a_turned_matrix_names_its_own_cell(path):
    matrix = [["To \\ From", "Bolt", "Nut"], ["Bolt", 0, -1], ["Nut", 3, 0]]
    tables = {"Changeovers": matrix, "Columns": [["Table", "Header", "Read as"]]}
    assert refused(plant_book(path, tables=tables))[0].startswith("Changeovers!C2")


def test_words_for_any_product_are_a_star(bring):
    tables, _ = bring(Changeovers="From,To,Hours\nany,Bolt,1\nBolt,All products,2")
    assert rows(tables["Changeovers"], "From", "To") == [("*", "Bolt"), ("Bolt", "*")]


def test_24_00_is_the_end_of_its_day(bring):
    tables, _ = bring(Orders=f"{HEAD},Release\nW1,Bolt,10,04.05.2027 24:00:00,2027-05-01 24:00")
    assert rows(tables["Orders"], "Deadline", "Release") == [(may(4), may(2))]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *(("3m 20s", 200), ("1h 2m 3s", 3723), ("20m", 1200), ("PT1H30M", 5400), ("3m20", 200)),
        *(("1h30", 5400), ("1 hour and 5 min", 3900), ("1,5 h", 5400), ("2 Std 6 Min", 7560)),
        *(("1h 30s", 3630), ("90 min", 5400), ("12.5s", 12.5), ("PT25H00M00S", 90_000)),
    ],
)
def test_a_duration_in_parts(text, seconds):
    assert parse_hours(text) * 3600 == pytest.approx(seconds)


@pytest.mark.parametrize("text", ["1d 4h", "30s 2m", "1,250 s", "5 ms", "1h 300", "2 months"])
def test_a_duration_in_doubt_is_refused(text):
    with pytest.raises(Unreadable):
        parse_hours(text)


def test_priorities_in_words(bring):
    words = ["Low", "normal", "", "2 - High", "Urgent"]
    body = "".join(f"\nW{at},Bolt,10,2027-05-04,{word}" for at, word in enumerate(words))
    tables, found = bring(Orders=f"{HEAD},Priority{body}")
    assert (tables["Orders"]["Priority"].tolist(), asked(found)) == ([0.5, 1, None, 2, 4], [])


def test_a_long_code_that_is_carried_stays_whole(path):
    orders = [[*HEAD.split(","), "Barcode"], ["W1", "Bolt", 10, 3, 501234567890123]]
    problem = read(plant_book(path, tables={"Orders": orders})).problem
    assert problem.orders["Barcode"].tolist() == ["501234567890123"]


@pytest.mark.parametrize("first", ["Press", "Machine", "Resource"])
def test_a_line_may_be_called_what_a_header_could_be(bring, first):
    tables, _ = bring(Lines=f"Line\n{first}\nOven")
    assert tables["Lines"]["Line"].tolist() == [first, "Oven"]


def test_orders_that_bring_their_own_work_need_no_product_table(path):
    orders = [["Order", "Total hours", "Deadline"], ["W1", 3, 2], ["W2", 4, 2]]
    inputs = read(plant_book(path, tables={"Orders": orders}, names={"Products": ABSENT}))
    assert inputs.problem.names == ("W1", "W2")


@pytest.mark.parametrize(("lines", "is_read"), [("Line\n1\n2", True), ("Line\nSaw\nMill", False)])
def test_an_orders_line_in_whole_numbers_is_read_if_the_lines_are_so_named(bring, lines, is_read):
    orders = f"{HEAD},Line\nW1,Bolt,10,2027-05-04,2\nW2,Nut,10,2027-05-04,1"
    tables, _ = bring(Orders=orders, Lines=lines)
    assert list(tables["Orders"].get("Lines", [])) == ["2", "1"] * is_read
