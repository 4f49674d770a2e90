"""Each optional input, from its cells to a score that can be checked by hand.

A takes 2 h, is due on day 1 and sells for 100; B takes 3 h and C 1 h. A changeover takes 1 h.
"""

import datetime as dt

import pytest

from pcsched import score
from pcsched_xl.engine import open_book
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import known_genes, read_chromosome, read_genes, read_inputs
from tests.xl.books import HEADER, SMALL, Shown, small_book
from tests.xl.reading.reader import assert_lines, read, warnings, with_column

MONDAY = {"StartDate": dt.date(2027, 3, 1)}
FAMILIES = with_column(SMALL, "Family", "Red", "red ", "Blue")


@pytest.fixture
def inputs(tmp_path):
    return lambda *args, **options: read(small_book(tmp_path / "book.xlsx", *args, **options))


@pytest.fixture
def plan(inputs):
    return lambda genes, *args, **options: score(inputs(*args, **options).problem, genes)


def finishes(plan):
    return plan.schedule["Finish"].tolist()


@pytest.mark.parametrize(
    ("header", "values", "broken", "kept"),
    [
        ("Min units", ["2 pcs"], "A", "AA"),
        ("Max units", [1, "no limit", "n/a"], "AA", "ABB"),
        ("Max unit", [0], "A", "B"),
        ("After", ["b; C", "-"], "BAC", "CBA"),
    ],
)
def test_columns_that_forbid_plans(plan, header, values, broken, kept):
    rows = with_column(SMALL, header, *values)
    assert plan(broken, rows).violations
    assert not plan(kept, rows).violations


@pytest.mark.parametrize("release", [3, "Day 3", dt.date(2027, 3, 3), "3 Mar 2027", 20270303])
def test_release(plan, release):
    assert finishes(plan("A", with_column(SMALL, "Release", release), MONDAY)) == [50]


def test_lateness_rules(plan):
    late = with_column(SMALL, "Release", 3)  # A finishes 26 h late
    whole = {"WholeDays": "yes"}
    assert plan("A", late, whole).late_penalties == pytest.approx(10)
    assert plan("A", with_column(late, "Late penalty", "20%"), whole).late_penalties == 40
    returned = with_column(late, "Return after", "1 day")
    assert plan("A", returned).returns == 100
    assert not plan("A", returned).violations
    assert plan("A", returned, {"AllowReturns": False}).violations


def test_changeovers_by_family_product_and_start(plan):
    matrix = [
        ["Changeover hours"],
        ["From \\ To", "RED", "Blue", "B"],
        ["start", dt.time(0, 30), None, None],
        ["Red", "-", "2,5", None],
        ["C", None, None, "4:00"],
    ]
    scored = plan("ABCBC", FAMILIES, {"LabourAvailable": None}, {"Changeovers": matrix})
    assert finishes(scored) == [2.5, 5.5, 9, 16, 19.5]


def test_a_family_typed_beside_and_below_the_matrix(inputs):
    matrix = [[None, "Red", "Blue"], ["Red", 0, 2], ["Blue", 3, 0]]
    names = {"Changeovers": "=Changeovers!$A$1:$B$2"}
    found = inputs(FAMILIES, tables={"Changeovers": matrix}, names=names)
    assert found.problem.changeovers.to_numpy().tolist() == [[0, 2], [3, 0]]
    assert_lines(warnings(found), ("Changeovers!C1", "beside"), ("Changeovers!A3", "below"))


def test_numbered_products_in_after_frozen_and_changeovers(plan):
    rows = [[*HEADER, "After"], ["007", *SMALL[1][1:], None], [12, *SMALL[2][1:], 7]]
    tables = {"Frozen": [[7]], "Changeovers": [[None, 12], [Shown(7, "000"), 5]]}
    scored = plan(["007", "12"], rows, tables=tables)
    assert (finishes(scored), scored.violations) == ([2, 10], ())


@pytest.mark.parametrize(
    "table",
    [
        [["Resource", "Available"], ["Paint", 10]],
        [["What", "How much"], ["paint", "10 l"]],
        [["Paint", 10]],
        [["Resource", "Stock", "Limit"], ["Paint", 10, 99]],
        [["Resources"], ["Unit", "Available", "Resource"], ["l", 10, "Paint"]],
    ],
)
def test_resources(plan, table):
    rows = with_column(SMALL, "Paint (l)", 4, None, "3")
    assert plan("ABCA", rows, tables={"Resources": table}).sequence == ("A", "B", "C")


def test_a_resource_may_bear_a_name_that_is_also_a_synonym(inputs):
    rows = with_column(SMALL, "Hours", dt.time(1, 30))
    problem = inputs(rows, tables={"Resources": [["Hours", dt.timedelta(hours=30)]]}).problem
    assert problem.resources == {"Hours": 30}
    assert problem.products["Hours"].tolist() == [1.5, 0, 0]


@pytest.mark.parametrize(
    "options",
    [
        {"tables": {"Frozen": [["b", None, "A"]]}},
        {"tables": {"Frozen": [["Frozen"], [2], [0], [1]]}},
        {"tables": {"Frozen": [["B, A"]]}},
        {"tables": {"Frozen": [["Frozen sequence"], ["B"], ["A"]]}},
        {"names": {"Frozen": '={"B","A"}'}},
        {"tables": {"Frozen": [["B"], ["A"]]}, "names": {"Frozen": "=Frozen!$A$1"}},
    ],
)
def test_frozen(inputs, options):
    assert inputs(**options).problem.frozen == ("B", "A")


@pytest.mark.parametrize(
    "shifts",
    [
        [["Day", "From", "To"], ["Mon", dt.time(22), dt.time(1)], ["Tue", dt.time(22), dt.time(1)]],
        [["Mon-Tue", 22, 1], ["Wed", None, None]],
        [["Shift", "End", "Start", "Weekday"], ["Night", "1 am", "10 pm", "Monday, Tuesday"]],
        [["Our shifts"], ["Day of week", "Shift start", "Shift end"], ["Mon-Tue", 22, 1]],
        [["Mon-Tue", 22, 1], ["Sat", "closed", None], ["Sun", "-", "-"]],
        [["Mon-Tue", 22 / 24, 1 / 24]],
    ],
)
def test_shifts(plan, shifts):
    assert finishes(plan("AA", cells=MONDAY, tables={"Shifts": shifts})) == [24, 47]


def test_a_first_shift_in_words_is_no_header(plan):
    shifts = [["Mon", "noon", "midnight"], ["Tue", 6, 14]]
    assert finishes(plan("A", cells=MONDAY, tables={"Shifts": shifts})) == [14]


def test_a_word_over_the_header_of_the_matrix(plan):
    matrix = [[None, "To"], ["From", "A", "B"], ["A", None, 4]]
    assert finishes(plan("AB", tables={"Changeovers": matrix})) == [2, 9]


@pytest.mark.parametrize(
    "table",
    [
        [["Resource", "Unit", "Stock"], ["Paint", "l", 3]],
        [["Resource", "Limit 2027"], ["Paint", 3]],
    ],
)
def test_other_headers_for_resources(plan, table):
    products = with_column(SMALL, "Paint", 2, 2, 2)
    assert list(plan("AB", products, tables={"Resources": table}).sequence) == ["A"]


@pytest.mark.parametrize("formula", ["=5*8*4", "=320 / 2", "=0.5*320"])
def test_a_limit_named_as_a_product_of_numbers(inputs, formula):
    assert inputs(names={"LabourAvailable": formula}).problem.labour_available == 160


def test_the_zeros_that_links_to_empty_cells_show(inputs):
    linked = inputs([*with_column(SMALL, "After", 0, "A", 0), [0] * 7, [0] * 7])
    assert list(linked.problem.names) == ["A", "B", "C"]
    assert not score(linked.problem, "CAB").violations
    assert score(linked.problem, "BA").violations
    assert_lines(warnings(linked), ("Products!A5", "zeros"))


def test_a_day_of_the_month_and_a_whole_price(plan):
    products = [HEADER, ["A", 10, "CHF 100.-", 72, "2nd", 5]]
    late_by_a_day = plan("A", products, {"LabourAvailable": None})
    assert late_by_a_day.profit == pytest.approx(95 - 10 - 0.2 * 72)


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize(
    "holidays",
    [
        [[dt.date(2027, 3, 1), "2 March 2027"]],
        [["Date", "Why"], [dt.date(2027, 3, 1), "Stocktaking"], ["2027-03-02", "Day 2 of it"]],
        [["01/03/2027"], ["02/03/2027"], ["25/12/2027"]],
        [["Bank holidays 2027"], ["2027-03-01"], ["2027-03-02"]],
    ],
)
def test_holidays(plan, holidays, date_1904):
    tables = {"Shifts": [["Daily", dt.time(8), dt.timedelta(days=1)]], "Holidays": holidays}
    assert finishes(plan("A", cells=MONDAY, tables=tables, date_1904=date_1904)) == [58]


def test_search_and_risk_settings(inputs):
    cells = {"Method": " GA", "TimeLimit": "2 min", "Seed": 7, "MutationRate": "20%"}
    found = inputs(cells=cells | {"BreakdownHours": dt.time(0, 45)})
    settings = found.settings
    assert (settings.method, settings.time_limit, settings.seed) == ("ga", 120, 7)
    assert (settings.mutation_rate, found.variation.breakdown_hours) == (0.2, 0.75)


def test_genes_are_names_or_row_numbers_in_any_packing(inputs):
    problem = inputs().problem
    assert read_genes([3.0, None, 0, " a", "2 0 1", "C,B"], problem) == list("CABACB")
    assert known_genes(["A", "Gone", 9, "#N/A", dt.date.today(), 2], problem) == ["A", "B"]
    with pytest.raises(Refusal) as caught:
        read_genes(["A", "Z", "#REF!", 1.5], problem)
    assert_lines(
        str(caught.value).splitlines(),
        ("Position 2", '"Z"'),
        ("Position 3", "#REF!"),
        ("Position 4", '"1.5"'),
    )


def test_the_chromosome_comes_as_typed_or_is_refused_at_its_cell(tmp_path):
    def typed(*row):
        with open_book(small_book(tmp_path / "b.xlsx", tables={"Chromosome": [row]})) as book:
            return read_chromosome(book, read_inputs(book))

    assert typed("b", None, 1) == ["b", None, 1]
    with pytest.raises(Refusal, match='Chromosome!C1: "Z"'):
        typed("A", None, "Z")
