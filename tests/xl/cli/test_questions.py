"""A question stays open until its row of Columns is confirmed, and its answer then counts."""

import shlex
from pathlib import Path

import pytest
from openpyxl import load_workbook

from pcsched.model.problem import checked
from pcsched_xl.inputs import Unread
from pcsched_xl.notices import Question
from pcsched_xl.reading import read_tables
from pcsched_xl.reading.findings import Findings
from tests.xl.books import ORDERS, plant_book
from tests.xl.reading.reader import read, with_column

ORDER = "Order,Product,Qty\nW1,Peg,120\n"
RATES = "Product,Rate\nPeg,60\nPin,30\n"
PHASES = "Order,Product,Qty,Phase\nW1,Peg,120,live\nW2,Pin,30,over\n"
MINUTES = {"orders": ORDER, "products": "Product,Run time\nPeg,0.25\n"}


@pytest.fixture
def run(pcsched):
    """Runs a command on b.xlsx, with a CSV file of this text for each flag."""

    def run(command, *more, **files):
        save = ["--in-place"] * (command != "new")
        flags = [f"--{name.lower()}={path}" for name, path in written(files).items()]
        return pcsched(f"{command} b.xlsx", *save, *flags, *more)

    return run


def written(files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text, "utf-8")
    return {name.title(): Path(f"{name}.csv") for name in files}


def asked():
    return [question.header for question in read("b.xlsx").questions]


def hours():
    return list(checked(read("b.xlsx").problem).work.modes.hours.round(9))


def retype(header, **cells):
    """Change the row of Columns that has this header, as a planner would. Gives what it held."""
    book = load_workbook("b.xlsx")
    ((sheet, address),) = book.defined_names["Columns"].destinations
    titles, *rows = book[sheet][address.replace("$", "")]
    at = {cell.value.lower().replace(" ", "_"): place for place, cell in enumerate(titles)}
    row = next(row for row in rows if row[at["header"]].value == header)
    before = {name: row[place].value for name, place in at.items()}
    for name, value in cells.items():
        row[at[name]].value = value
    book.save("b.xlsx")
    return before


ANSWERS = {
    "a time in minutes": (MINUTES, "Run time", "Labour (min)", [0.5]),
    "the guess itself": (MINUTES, "Run time", "Labour (h)", [30]),
    "an order's time in minutes": (
        {"orders": "Job,Duration\nW1,90\n"},
        *("Duration", "Total hours (min)", [1.5]),
    ),
    "an order's time for a piece": (
        {"orders": "Job,Qty,Hours\nW1,4,2\n"},
        *("Hours", "Labour", [8]),
    ),
    "a rate by the minute": (
        {"orders": ORDER, "products": "Product,Output\nPeg,4\n"},
        *("Output", "Rate (per min)", [0.5]),
    ),
    "a rate in thousands": (
        {"orders": ORDER, "products": "Product,Rate ('000/h)\nPeg,0.06\n"},
        *("Rate ('000/h)", "Rate (x 1000)", [2]),
    ),
    "tonnes and kilograms": (
        {"orders": "Order,Product,Qty [t]\nW1,Peg,3\n", "products": "Product,kg/h\nPeg,1500\n"},
        *("Qty [t]", "Quantity (x 1000)", [2]),
    ),
    "a time for many pieces": (
        {"orders": ORDER, "products": "Product,Labour (min),Per\nPeg,30,20\n"},
        *("Per", "Base quantity", [3]),
    ),
    "a time for a batch": (
        {"orders": ORDER, "routes": "Product,Line,Minutes per batch\nPeg,Vat,30\n"},
        *("Minutes per batch", "Labour (min x 1/40)", [1.5]),
    ),
    "cans in a case": (
        {"orders": ORDER, "products": "Product,Rate,Cans per case\nPeg,720,12\n"},
        *("Cans per case", "Pack size", [2]),
    ),
    "what is made already": (
        {"orders": "Order,Product,Qty,Booked\nW1,Peg,120,90\n", "products": RATES},
        *("Booked", "Done", [0.5]),
    ),
    "another quantity": (
        {"orders": "Order,Product,Qty,To build\nW1,Peg,120,30\n", "products": RATES},
        *("To build", "Quantity", [0.5]),
    ),
    "a column with no header": (
        {"orders": "Order,Product,,Qty\nW1,Peg,60,120\n", "products": RATES},
        *("Column 3", "Done", [1]),
    ),
    "minutes and seconds": (
        {"orders": ORDER, "products": "Product,Run time\nPeg,00:30\n"},
        *("Run time", "Labour (h x 1/60)", [1]),
    ),
    "a speed in per cent": (
        {"orders": ORDER, "products": RATES, "lines": "Line,Efficiency\nSaw,80\n"},
        *("Efficiency", "Speed (%)", [2.5]),
    ),
    "all of it shipped": (
        {"orders": "Order,Product,Qty,Qty shipped\nW1,Peg,120,120\n", "products": RATES},
        *("Qty shipped", "Carry", [2]),
    ),
    "past belief": (
        {"orders": "Order,Product,Qty,Due\nW1,Peg,120,2\n", "products": "Product,Labour\nPeg,30\n"},
        *("Labour", "Labour (s)", [1]),
    ),
}


@pytest.mark.parametrize("case", ANSWERS)
def test_an_answer_counts_at_once_and_after_the_next_import(run, case):
    files, header, answer, right = ANSWERS[case]
    assert [each["header"] for each in run("new", "--json", **files).json["questions"]] == [header]
    assert asked() == [header]
    assert retype(header, read_as=answer)["read_as"].endswith("?")
    for _ in range(2):
        assert (hours(), header in asked()) == (right, False)
        assert run("import", **files).status == 0


def test_alternatives_that_look_like_steps_can_be_made_steps(run, pcsched):
    files = {"orders": ORDER, "routes": "Product,Line,Rate\nPeg,Saw,60\nPeg,Oven,40\n"}
    run("new", **files)
    assert asked() == ["Line"]
    retype("Line", read_as="Line (steps)")
    for _ in range(2):
        plan = pcsched("score b.xlsx W1 W1 --json").json
        assert (plan["finish"], plan["questions"]) == ([2, 5], [])
        run("import", **files)


def test_a_priority_can_be_turned_round(run):
    run("new", orders="Order,Total hours,Prio\nA,1,1\nB,1,3\n")
    retype("Prio", read_as="Rank")
    assert (checked(read("b.xlsx").problem).orders["Priority"], asked()) == ([2, 1], [])


def test_leave_out_counts_at_once_and_a_new_header_is_a_new_question(run):
    run("new", orders=PHASES, products=RATES)
    retype("Phase", leave_out="over")
    assert (read("b.xlsx").problem.names, asked()) == (("W1",), [])
    run("import", orders="Order,Product,Qty,Phase,Scrap\nW1,Peg,120,live,4\n")
    assert asked() == ["Scrap"]


@pytest.mark.parametrize("answer", [None, "Carry?", "Whatever"])
def test_what_is_no_answer_leaves_the_question_open(run, answer):
    run("new", **MINUTES)
    retype("Run time", read_as=answer and answer.replace("Carry", "Labour"))
    assert (hours(), asked()) == ([30], ["Run time"])


def test_an_answer_that_needs_the_file_says_so_until_it_is_read(run):
    shifts = "Day,From,To,Site\nMon,6:00,14:00,north\nTue,6:00,14:00,south\n"
    run("new", orders=ORDER, products=RATES, shifts=shifts)
    retype("Site", read_as="Ignore", leave_out="south")
    [question] = read("b.xlsx").questions
    assert "import the file again" in question.text
    run("import", shifts=shifts)
    assert (len(read("b.xlsx").problem.shifts), asked()) == (1, [])


def test_a_matrix_with_no_unit_is_asked_about_until_it_is_read_in_that_unit(run):
    matrix = ",Peg,Pin\nPeg,0,30\nPin,90,0\n"
    run("new", orders=PHASES.replace("Phase", "Notes"), products=RATES, changeovers=matrix)
    [corner] = asked()
    retype(corner, read_as="Hours (min)")
    assert asked() == [corner]
    run("import", changeovers=matrix)
    plan = run("score", "W1", "W2", "--json").json
    assert (plan["finish"], plan["questions"]) == ([2, 3.5], [])


def test_the_printed_flag_answers_without_the_file_and_is_kept(run):
    out = run("new", **MINUTES).out
    flag = next(line for line in out.splitlines() if "(min)" in line and "--column" in line)
    assert run("score", "W1", "--json", *shlex.split(flag)).json["questions"] == []
    assert (hours(), asked()) == ([0.5], [])


def test_a_flag_is_quoted_so_that_a_shell_expands_nothing():
    [flag] = Question("Orders", 'a "$(b)"', "", answers=("Carry",)).flags
    assert flag == """--column 'orders:a "$(b)"=Carry'"""


def test_a_doubt_that_comes_later_opens_a_row_that_was_only_guessed(run):
    run("new", orders="Order,Product,Qty,Due\nW1,Peg,120,30\n", products="Product,Labour\nPeg,3\n")
    assert asked() == []
    later = run("score", "W1", "--json", "--set=Now=29").json
    assert [each["header"] for each in later["questions"]] == ["Labour"]
    assert retype("Labour", read_as="Labour")["read_as"] == "Labour (h)?"
    assert run("score", "W1", "--json", "--set=Now=29").json["questions"] == []


def test_rows_from_a_release_that_asked_nothing_are_only_guesses(run):
    run("new", orders=PHASES, products=MINUTES["products"] + "Pin,1\n")
    retype("Phase", read_as="Carry", imported_as=None, question=None)
    retype("Run time", read_as="Labour", imported_as=None, question=None)
    assert set(asked()) == {"Phase", "Run time"}
    run("score", "W1")
    retype("Run time", read_as="Labour (min)")
    assert (hours(), asked()) == ([0.5, 0.5], ["Phase"])


def test_a_typed_column_is_asked_about_and_a_plain_row_answers(run):
    tables = {"Orders": with_column(ORDERS, "Booked", 100)}
    plant_book("b.xlsx", tables=tables)
    before = hours()
    assert asked() == ["Booked"]
    run("check")
    retype("Booked", read_as="Carry")
    run("import", orders="Order,Product,Qty\nA1,Bolt,200\n")
    assert asked() == []
    columns = [["Table", "Header", "Read as", "Leave out"], ["Orders", "Booked", "Done", None]]
    plant_book("b.xlsx", tables=tables | {"Columns": columns})
    assert (hours()[0], asked()) == (before[0] / 2, [])


def test_thousands_of_years_of_work_are_refused_with_the_order_and_its_hours(run):
    run("new", orders="Job,Total hours,Due\nJ7,1e8,2027-03-05\n")
    failed = run("score", "J7")
    assert (failed.status, "J7 alone takes 100,000,000 hours" in failed.err) == (2, True)


def questions_of(**files):
    findings = Findings()
    tables = read_tables(written(files), findings)
    return tables, [question.header for question in findings.questions]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Customer", "Ash,Ash,Ash"),
        ("Customer no", "17,18,17"),
        ("Item description", "Peg,Big peg,Peg"),
        ("Ship-to address", "4 Mill Lane,12 Kiln Road,4 Mill Lane"),
        ("Customer's PO number", "4500123,4500124,4500124"),
        ("Drawing no.", "1043,1043,2210"),
        ("Notes", "rush,,rush"),
        ("Zeichnung", "Z-1043,Z-1044,Z-2210"),
        ("UoM", "EA,EA,EA"),
    ],
)
def test_a_column_that_only_describes_its_row_raises_nothing(run, header, values):
    rows = (f"W{n},Peg,5,2027-03-0{n},{value}" for n, value in enumerate(values.split(","), 1))
    orders = "\n".join([f"Order,Product,Qty,Due date,{header}", *rows])
    assert questions_of(orders=orders, products=RATES)[1] == []


def test_lines_that_are_alike_are_a_choice_without_a_question(run):
    routes = "Product,Machine,Rate\nPeg,Press 1,60\nPeg,Press 2,40\n"
    assert questions_of(orders=ORDER, routes=routes)[1] == []


def test_a_batchs_time_is_shared_by_its_lot(run):
    tables, headers = questions_of(
        orders=ORDER, products="Item,Time (min/batch),Batch size\nPeg,30,50\n"
    )
    assert (list(tables["Products"]["Labour"]), headers) == ([0.01], [])


def test_columns_are_known_by_their_values(run):
    tables, headers = questions_of(
        orders="Zlecenie;Poz;Wyrób;Termin wysyłki;Ilość\n"
        "Z1;a;Peg;13.03.2027;5\nZ2;b;Pin;14.03.2027;7\n",
        products=RATES,
    )
    assert list(tables["Orders"]) == ["Order", "Poz", "Product", "Deadline", "Quantity"]
    assert "Wyrób" not in headers


def test_an_item_number_is_not_the_product_if_another_column_has_them(run):
    tables, _ = questions_of(orders="Order,Item,Material,Qty\n1,10,Peg,5\n", products=RATES)
    assert list(tables["Orders"]["Product"]) == ["Peg"]


@pytest.mark.parametrize(
    "rows",
    ["Process\nPeg,Saw,1,Cut\nPeg,Oven,2,Bake", "Seq,Operation\nPeg,Saw,1,0,10\nPeg,Oven,2,0,20"],
)
def test_steps_are_found_where_no_number_tells_them_apart(run, rows):
    run("new", orders=ORDER, routes=f"Product,Line,Minutes,{rows}\n")
    assert len(checked(read("b.xlsx").problem).work.job) == 2


def test_a_refusal_names_the_likeliest_column_and_carries_the_files_columns(run):
    with pytest.raises(Unread, match=r'--column "routes:Dauer=Labour \(h\)"') as caught:
        questions_of(orders=ORDER, routes="Product,Line,Dauer\nPeg,Saw,5\n")
    rows = caught.value.columns.set_index("Header")
    assert list(rows.loc["Dauer", ["Table", "Values"]]) == ["Routes", "5"]
    assert caught.value.questions[0].answers[:3] == ("Labour (min)", "Labour (s)", "Labour (h)")


def test_beside_the_step_reached_a_machine_is_where_it_runs(run):
    run(
        "new",
        orders="Order,Product,Qty,Op,Qty made,Machine\nW1,Peg,9,2,3,M2\nW2,Peg,9,1,0,Saw\n",
        routes="Product,Step,Line,Rate\nPeg,1,Saw,9\nPeg,2,M1,9\nPeg,2,M2,9\n",
    )
    assert checked(read("b.xlsx").problem).orders["Running on"] == ["M2", None]


def book_with(header, values):
    rows = (f"W{n},Peg,120,{value}" for n, value in enumerate(values.split(","), 1))
    return {"orders": "\n".join([f"Order,Product,Qty,{header}", *rows]), "products": RATES}


@pytest.mark.parametrize(
    ("header", "values"),
    [("Priority", "red,amber"), ("Done", "50%,20%"), ("Confirmed", "120,80"), ("Labor", "$4,$5")],
)
def test_a_column_whose_values_belie_its_header_is_asked_about_and_not_read(run, header, values):
    assert run("new", **book_with(header, values)).status == 0
    assert (asked(), hours()) == ([header], [2, 2])


@pytest.mark.parametrize(
    ("header", "values", "gone"),
    [("Done", "x,", "x"), ("Done", "1,0", "1"), ("Closed", "1,0", "1"), ("Note", "Hold,", "Hold")],
)
def test_a_mark_for_finished_orders_is_offered_for_leaving_out(run, header, values, gone):
    skip = f"orders:{header}={gone}"
    assert f'--skip "{skip}"' in run("new", **book_with(header, values)).out
    assert run("import", "--skip", skip, **book_with(header, values)).status == 0
    assert (asked(), hours()) == ([], [2])


def test_a_new_closed_status_is_pointed_out_after_its_column_was_answered(run):
    run("new", "--skip", "orders:Status=Done", **book_with("Status", "Open,Done"))
    said = run("import", **book_with("Status", "Open,Cancelled"))
    assert 'Orders where "Status" is "Cancelled" are planned.' in said.out + said.err


@pytest.mark.parametrize(
    ("values", "questions"), [("C,A", 1), ("P3,P1", 1), ("3 - Low,1 - High", 0)]
)
def test_grades_are_priorities_with_the_first_most_urgent(run, values, questions):
    run("new", **book_with("Priority", values))
    low, high = read("b.xlsx").problem.orders["Priority"]
    assert (low < high, len(asked())) == (True, questions)


def test_a_rate_beside_an_order_may_be_its_price(run):
    files, flag = book_with("Rate", "4.5,9"), "orders:Rate=Price"
    assert f'--column "{flag}"' in run("new", **files).out
    run("import", "--column", flag, **files)
    assert (asked(), hours()) == ([], [2, 2])


def test_one_word_among_numbers_does_not_say_which_way_they_run(run):
    run("new", **book_with("Priority", "1,2,3,Rush"))
    assert asked() == ["Priority"]


def test_a_stored_question_keeps_its_answers(run):
    run("new", **book_with("Priority", "1,2"))
    (question,) = read("b.xlsx").questions
    assert question.answers[:2] == ("Rank", "Priority")


def test_different_work_under_one_step_number_can_be_made_steps(run):
    routes = "Product,Step,Line,Description,Labour\nPeg,10,Saw,Cut,1\n"
    routes += "Peg,20,Mill,Face,2\nPeg,20,Booth,Paint,3\nPeg,30,Lathe,Turn,4\nPeg,30,Drill,Turn,5\n"
    files = {"orders": "Order,Product,Qty\nW1,Peg,1\n", "routes": routes}
    run("new", **files)
    assert asked() == ["Line"]
    run("import", "--column", "routes:Line=Line (steps)", **files)
    assert list(read("b.xlsx").problem.routes["Step"]) == [10, 20, 20.01, 30, 30]


def test_a_carried_date_can_be_answered_as_the_deadline(run):
    orders = "Order,Product,Qty,Datum A,Datum B\nW1,Peg,120,2031-03-01,2031-03-05\n"
    run("new", orders=orders, products=RATES)
    assert run("check", "--column", "orders:Datum B=Deadline").status == 0


def test_a_refusal_shows_the_question_whose_answer_would_mend_it(run):
    orders = "Order,Product,Qty,Status\nW1,Peg,120,Open\nW2,Old part,5,Shipped\n"
    refused = run("new", orders=orders, products=RATES)
    assert (refused.status, refused.out) == (2, "")
    assert '--skip "orders:Status=Shipped"' in refused.err


def test_of_two_columns_that_name_one_line_the_name_is_read_and_not_the_number(run):
    routes = "Product,Machine id,Machine name,Labour\nPeg,7,Saw,1\nPin,8,Mill,1\n"
    run("new", orders=ORDER, routes=routes)
    assert read("b.xlsx").problem.line_names == ("Saw", "Mill")


def test_two_columns_that_could_both_be_the_deadline_are_refused_until_one_is_named(run):
    orders = "Order,Product,Qty,Due date,Due by\nW1,Peg,120,3,5\n"
    files, flag = {"orders": orders, "products": RATES}, "orders:Due date=Deadline"
    assert f'--column "{flag}"' in run("new", **files).err
    run("new", "--column", flag, **files)
    assert list(read("b.xlsx").problem.orders["Deadline"]) == [3]


def test_a_set_up_beside_a_total_that_may_include_it_is_asked_about(run):
    files = {"orders": "Job,Setup (h),Est total hrs\nW1,1,4\n"}
    run("new", **files)
    assert "Setup (h)" in asked()
    run("import", "--column", "orders:Setup (h)=Carry", **files)
    assert list(read("b.xlsx").problem.orders["Setup"]) == [None]


def test_a_flag_for_a_column_that_the_workbook_lacks_lists_those_it_has(run):
    run("new", **MINUTES)
    refused = run("check", "--column", "orders:Wanted=Deadline")
    assert (refused.status, 'has no column "Wanted"' in refused.err) == (2, True)
