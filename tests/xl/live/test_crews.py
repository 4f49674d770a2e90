"""A worksheet function follows the crews, the tools and the components."""

import pytest

from pcsched_xl import buttons
from pcsched_xl.live.directory import DIRECTORY
from pcsched_xl.sheets.writing.basis import BASIS
from pcsched_xl.template import create_workbook
from tests.xl.live.formulas import call


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    create_workbook(path := tmp_path_factory.mktemp("crews") / "b.xlsx", example="crews")
    return path


def test_the_directory_and_the_watcher_of_so_many_inputs_fit_in_a_name(desk_of, example):
    desk = desk_of("windows")
    book = desk.open(example, Generations=1, Population=4, Method="ga")
    desk.click(buttons.optimise)
    assert desk.alerts == []
    for name in (DIRECTORY, BASIS):
        assert "Stock" in book.names[name].refers_to
        assert len(book.names[name].refers_to) < 8192


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("Crews", (2, 1), 3),
        ("Tools", (1, 1), 1),
        ("Components", (1, 2), 5),
        ("Stock", (1, 1), 0),
        ("Deliveries", (2, 1), 0),
        ("LeadDays", (0, 0), 60),
    ],
)
def test_the_fitness_changes_with_each_input(desk_of, example, name, cell, value):
    desk = desk_of("windows")
    book = desk.open(example, LeadDays=40)

    def fitness():
        [[found]] = call(desk, "PCSCHED_FITNESS", "Formulas!B6:B55", "Formulas!F6")
        return float(found)

    before = fitness()
    book.names[name].refers_to_range[cell].value = value
    assert fitness() != before
