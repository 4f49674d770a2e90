import datetime as dt
from zipfile import ZipFile

import pandas as pd
import pytest
from openpyxl import load_workbook

from pcsched import Settings, score, solve
from pcsched.model.fields import (
    CELLS,
    COLUMNS,
    OPTIONAL_CELLS,
    OPTIONAL_COLUMNS,
    REQUIRED_CELLS,
)
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from pcsched_xl.template import create_workbook
from pcsched_xl.template.examples.plant import plant
from tests.paper_case import TABLE_2, paper_products
from tests.xl.reading.reader import read
from tests.xl.validators import assert_valid

OF_UNITS = {"Products", "Changeovers", "Resources", "Frozen", "Shifts", "Holidays"}


@pytest.fixture
def new(tmp_path):
    def create(name="new.xlsx", **options):
        create_workbook(tmp_path / name, **options)
        return tmp_path / name

    return create


def test_the_shipped_workbook_is_the_papers_case(shipped, open_book):
    book = open_book(shipped)
    inputs = read_inputs(book)
    assert inputs.warnings == ()
    assert score(inputs.problem, TABLE_2).fitness == 3670.12
    assert (inputs.problem.slots, inputs.problem.format) == (50, 1)
    assert book.sheets["Plan"]["A1"].value == "PCSched format 1"
    assert book.sheets.active.name == "Start"
    assert book.names["Chromosome"].refers_to_range.address == "$C$4:$AZ$4"


def test_every_input_has_a_named_and_validated_cell(shipped):
    book = load_workbook(shipped)
    assert {*CELLS, *OF_UNITS} <= set(book.defined_names)
    for name, field in CELLS.items():
        [(sheet, address)] = book.defined_names[name].destinations
        cell = book[sheet][address]
        assert cell.value == field.paper
        assert cell.offset(0, -1).value == field.label
        assert any(cell.coordinate in rule for rule in book[sheet].data_validations.dataValidation)


def test_the_products_are_a_table_that_the_name_follows(shipped):
    book = load_workbook(shipped)
    assert book.defined_names["Products"].value == "ProductTable[#All]"
    table = book["Products"].tables["ProductTable"]
    assert table.ref == "B4:N54"
    assert [name.split(" (")[0] for name in table.column_names] == list(COLUMNS)


@pytest.mark.parametrize(("name", "macros"), [("new.xlsm", True), ("new.XLSX", False)])
def test_only_an_xlsm_has_macros(new, name, macros):
    with ZipFile(new(name)) as package:
        names = package.namelist()
    assert ("xl/vbaProject.bin" in names, "customUI/customUI14.xml" in names) == (macros, macros)


def test_the_plant_uses_every_rule_for_units():
    example = plant()
    assert all(example.cells[field.name] is not None for field in REQUIRED_CELLS + OPTIONAL_CELLS)
    assert set(example.tables) == OF_UNITS
    for field in OPTIONAL_COLUMNS:
        assert example.tables["Products"].filter(like=field.name).notna().any(axis=None), field.name


def test_the_plant_reads_cleanly_and_has_a_feasible_plan(new):
    path = new("plant.xlsm", example="plant")
    assert_valid(path)
    assert load_workbook(path, data_only=True)["Formulas"]["F9"].value == "OK"
    inputs = read(path)
    assert inputs.warnings == ()
    sample = score(inputs.problem, plant().sample)
    # Monday's shift starts at 7:00; then half an hour to set up and three to cook.
    assert sample.schedule["Finish time"][0] == dt.datetime(2027, 3, 1, 10, 30)
    result = solve(inputs.problem, Settings(method="ga", generations=2))
    assert result.plan.feasible
    assert result.plan.fitness > sample.fitness


def test_a_planners_own_table_scores_as_the_same_table_does(new, open_book):
    theirs = paper_products().set_axis(["SKU", "Cost", "Price", "Labor", "Due", "Material"], axis=1)
    limits = {name: str(cell.paper) for name, cell in CELLS.items() if cell.paper}
    inputs = read_inputs(open_book(new(products=theirs.iloc[:, ::-1])), overrides=limits)
    assert score(inputs.problem, TABLE_2).fitness == 3670.12


def test_names_stay_text_and_odd_headers_make_a_valid_table(new, open_book):
    names = ["=1+1", "+A1", "007", "1/2", "{=A1}", "<r>x</r>", "Żurek"]
    table = paper_products().head(len(names)).assign(Product=names)
    for header in ("Notes", "notes", "", "=A1"):
        table.insert(table.shape[1], header, "x")
    path = new(products=table)
    assert_valid(path)
    problem = read_inputs(open_book(path)).problem
    assert list(problem.names) == names
    assert open_book(path).sheets["Formulas"]["B6:B12"].value == names


def test_a_misspelt_header_is_not_hidden_by_an_added_column(new, open_book):
    path = new(products=paper_products().assign(**{"Max untis": 1}))
    with pytest.raises(Refusal, match="Max untis"):
        read_inputs(open_book(path))


def test_an_empty_table_gives_a_workbook_to_fill_in(new):
    book = load_workbook(new(products=pd.DataFrame(columns=paper_products().columns)))
    assert book["Products"].tables["ProductTable"].ref == "B4:N5"


def test_nothing_is_overwritten(new, tmp_path):
    (tmp_path / "new.xlsx").write_text("mine")
    with pytest.raises(Refusal, match="already exists"):
        new()
    assert (tmp_path / "new.xlsx").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "words"), [("new.csv", "must end in"), ("nowhere/new.xlsx", "Could not make")]
)
def test_a_bad_path_is_refused(new, name, words, tmp_path):
    with pytest.raises(Refusal, match=words):
        new(name)
    assert not list(tmp_path.iterdir())


def test_a_table_with_dates_starts_today(new, open_book):
    before = dt.date.today()
    table = paper_products().filter(regex="^(?!Deadline)").assign(Due=before + dt.timedelta(9))
    problem = read_inputs(open_book(new(products=table))).problem
    assert before <= problem.start_date <= dt.date.today()


def test_long_names_are_not_cut_off(new):
    name = "Crème brûlée ramekin, glazed stoneware 250 ml (restaurant pack of 24)"
    book = load_workbook(new(products=paper_products().head(1).assign(Product=name)))
    for sheet in ("Products", "Formulas"):
        assert book[sheet].column_dimensions["B"].width > len(name)
