"""How many calls go to Excel. They are counted, not timed."""

import pytest

from pcsched_xl import buttons
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.live import session
from pcsched_xl.live.results import RESULTS
from pcsched_xl.reading import read_inputs
from pcsched_xl.xlsx.address import Area
from tests.xl.books import HEADER, Shown, make_book
from tests.xl.live.conftest import QUICK
from tests.xl.live.formulas import call

MOST = {"windows": 1000, "mac": 500}
GENES = "Formulas!B6:B55"


def products(count, labour=lambda row: 1 + row % 3):
    rows = ([f"P{n}", 1, 20 + n % 7, labour(n), 1 + n % 40, 1, 1] for n in range(count))
    return [[*HEADER, "Max units"], *rows]


def test_optimise_keeps_to_its_count_and_later_runs_make_no_more(desk, shipped):
    desk.open(shipped, **QUICK)
    first, second, third, fourth = (desk.click(buttons.optimise) for _ in range(4))
    assert desk.alerts == []
    assert max(first, second) <= MOST[desk.system]
    assert fourth == pytest.approx(third, abs=10)


def test_five_thousand_rows_take_no_more_calls_than_fifty(desk_of, desk, tmp_path):
    counts = []
    for count in (50, 5000):
        limits = dict.fromkeys(("MaterialAvailable", "CapitalAvailable", "MinDistinct"))
        limits |= {"LabourAvailable": 3 * count, "Slots": count}
        genes = [[f"P{n}"] for n in range(count)]
        path = make_book(tmp_path / f"{count}.xlsx", products(count), limits, {"Chromosome": genes})
        own = desk_of(desk.system)
        book = own.open(path)
        counts.append(own.click(buttons.check_plan) + own.click(buttons.why))
        assert own.alerts == []
        assert book.sheets["Schedule"].used_range.shape[0] > count
    assert counts[1] <= counts[0] * 1.1


@pytest.mark.parametrize("count", [50, 5000])
def test_mixed_formats_hidden_rows_and_merges_take_a_few_calls(desk, tmp_path, count):
    def labour(row):
        return (Shown(1.5 / 24, "h:mm"), Shown(2, "0.00"), 3)[row % 3]

    book = desk.open(make_book(tmp_path / "mixed.xlsx", products(count, labour)), "nl")
    sheet = book.sheets["Products"]
    for row in range(3, count, 2):
        sheet.api.layout.set_rows(Area(row, 1), hidden="1")
    sheet["B3"].value = None
    sheet["B2:B3"].merge()
    read = []
    with holding(port_of(desk.book)):
        calls = desk.excel.counted(lambda: read.append(read_inputs(desk.book)))
    [inputs] = read
    assert inputs.problem.products["Labour"].tolist() == ([1.5, 2, 3] * count)[:count]
    assert inputs.problem.products["Cost"].tolist() == [1] * count
    assert any(f"{count // 2 - 1:,} products are on hidden" in str(w) for w in inputs.warnings)
    assert calls <= {"windows": 115, "mac": 30}[desk.system]


def test_a_long_search_updates_the_status_bar_ten_times(desk, shipped, monkeypatch):
    monkeypatch.setattr(session, "_STATUS_EVERY", 0)
    desk.open(shipped)
    bar = session.StatusBar(desk.excel.app)
    steps = [session.Progress("searching", n / 10_000, n) for n in range(10_000)]
    assert desk.excel.counted(lambda: list(map(bar, steps))) == 10


@pytest.fixture
def windows(desk_of, shipped):
    desk = desk_of("windows")
    desk.open(shipped)
    return desk


def recalculate(desk):
    """The six formulas of the Formulas sheet."""
    return [call(desk, name, GENES, f"Formulas!F{6 + n}") for n, name in enumerate(RESULTS)]


def test_one_formula_and_the_whole_sheet_keep_to_their_counts(windows):
    one = windows.excel.counted(lambda: call(windows, "PCSCHED_FITNESS", GENES, "Formulas!F6"))
    sheet = [windows.excel.counted(lambda: recalculate(windows)) for _ in range(3)]
    # Two more trips for each call tell xlwings that its argument is a range.
    assert one + 2 <= 60
    assert max(sheet) + 2 * len(RESULTS) <= 150
    assert recalculate(windows)[0] == [[3670.12]]


def test_a_change_between_two_quick_recalculations_shows_in_every_formula(windows):
    assert recalculate(windows)[2] == [[260]]
    windows.file.names["Slots"].refers_to_range.value = 2
    assert recalculate(windows)[2] == [[20]]
    windows.file.names["Slots"].refers_to_range.value = 3
    assert call(windows, "PCSCHED_SATISFACTION", GENES, "Formulas!F8") == [[30]]  # out of turn


def test_a_name_that_is_pointed_elsewhere_or_added_is_followed(windows):
    def satisfaction():
        return call(windows, "PCSCHED_SATISFACTION", GENES, "Formulas!F8")[0][0]

    book = windows.file
    book.sheets["Formulas"]["K1"].value = 2
    book.names["Slots"].refers_to = "=Formulas!$K$1"
    assert satisfaction() == 20
    book.names["Slots"].delete()
    assert satisfaction() == 260
    for name, value in QUICK.items():
        if name != "Slots":
            book.names[name].refers_to_range.value = value
    windows.click(buttons.optimise)
    assert windows.excel.counted(satisfaction) <= 60
    book.names.add("Slots", "=Formulas!$K$1")
    assert satisfaction() == 20
