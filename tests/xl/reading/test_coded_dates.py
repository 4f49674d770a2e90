"""Dates as business systems write them, their fillers, and dates that are hardly meant."""

import datetime as dt
import subprocess
import sys

import pytest

from pcsched_xl.reading.parsing.dates import parse_date
from tests.xl.books import HEADER, Shown, small_book
from tests.xl.reading.reader import assert_lines, read, refused, warnings

START = dt.date(2027, 3, 1)
DUE = [dt.date(2027, 3, 1), dt.date(2027, 4, 18)]


@pytest.fixture
def book(tmp_path):
    def make(*days, header="Deadline", start=START):
        rows = [[f"P{at}", 1, 9, 1, day, 1] for at, day in enumerate(days)]
        titles = [*HEADER[:4], header, HEADER[5]]
        return small_book(tmp_path / "book.xlsx", [titles, *rows], {"StartDate": start})

    return make


def deadlines(inputs):
    return [day if day == day else None for day in inputs.problem.products["Deadline"]]


@pytest.mark.parametrize("kind", [str, int])
@pytest.mark.parametrize(
    "code", ["1%y%j", "%Y%j", "%y%j", "1%y%m%d", "%y%m%d", "%d%m%Y", "%m%d%Y", "%m%d%y"]
)
def test_the_column_settles_a_code(book, code, kind):
    inputs = read(book(*(kind(f"{day:{code}}") for day in DUE), 0))
    assert deadlines(inputs) == [*DUE, None]
    assert_lines(warnings(inputs), ("Products!E2", "1 Mar 2027"))


@pytest.mark.parametrize(
    "weeks",
    [[202709, 202715], ["2027-W09", "2027W15"], ["KW 9/2027", "W15.27"], ["09.2027", "15.2027"]],
)
def test_a_week_is_due_on_its_sunday_and_released_on_its_monday(book, weeks):
    assert deadlines(read(book(*weeks))) == [dt.date(2027, 3, 7), dt.date(2027, 4, 18)]
    released = read(book(*weeks, header="Release")).problem.products["Release"]
    assert released.tolist() == [dt.date(2027, 3, 1), dt.date(2027, 4, 12)]


def test_two_readings_are_named_unless_the_header_chooses(book):
    lines = refused(book(202708, 202710))
    assert_lines(lines, ("Products!E2", "28 Feb 2027 (year and week) or 31 Aug 2027"))
    inputs = read(book(202708, 202710, header="Due (week)"))
    assert deadlines(inputs)[0] == dt.date(2027, 2, 28)
    assert "could be 1 Mar 2027" in refused(book("01032027", "02032027"))[0]


@pytest.mark.parametrize(
    "filler",
    [
        *("00000000", "0000-00-00", "00.00.0000", "  /  /  ", 99999999, "31.12.9999", 99991231),
        *("9999-12-31 00:00:00", "1753-01-01", "01/01/1900", dt.date(9999, 12, 31)),
        *(Shown(0, "dd/mm/yyyy"), Shown(1, "dd/mm/yyyy")),
    ],
)
def test_a_filler_is_a_blank(book, filler):
    inputs = read(book(DUE[0], filler))
    assert (deadlines(inputs), warnings(inputs)) == ([DUE[0], None], [])


@pytest.mark.parametrize(
    ("days", "start", "words"),
    [
        ([127060], None, "If it stands for 1 Mar 2027"),
        ([5, 123456], START, "338 years away"),
        ([2709, 2715], START, "week 9 of 2027"),
        ([dt.date(2072, 3, 1)], START, "Check its year"),
        ([dt.date(2017, 3, 1)], START, "Check its year"),
        ([DUE[0], 0], START, "day 0"),
    ],
)
def test_an_implausible_deadline_is_questioned(book, days, start, words):
    assert_lines(warnings(read(book(*days, start=start))), ("Products!E", words))


def test_one_odd_code_does_not_hide_the_dates_that_lost_their_format(book):
    inputs = read(book(46447, 123456))
    assert deadlines(inputs) == [START, 123456]
    assert_lines(warnings(inputs), ("Products!E2", "1 Mar 2027"), ("Products!E3", "years away"))


@pytest.mark.parametrize(
    "text",
    [
        *("1 października 2027 r.", "1. října 2027", "1 ottobre 2027", "1 okt 2027", "1-out-27"),
        *("2027. október 1.", "1 октября 2027 г.", "1. lokakuuta 2027", "1 Ekim 2027"),
        *("vendredi 1 oct. 2027", "sexta-feira, 1 de outubro de 2027", "Fr, 01.10.2027"),
    ],
)
def test_months_and_weekdays_of_other_languages(text):
    assert parse_date(text) == dt.datetime(2027, 10, 1)


@pytest.mark.parametrize(("yes", "no"), [("oui", "non"), ("Sí", "NO"), ("PRAWDA", "FAŁSZ")])
def test_yes_and_no_of_other_languages(tmp_path, yes, no):
    path = small_book(tmp_path / "book.xlsx", cells={"WholeDays": yes, "AllowReturns": no})
    problem = read(path).problem
    assert (problem.whole_days, problem.allow_returns) == (True, False)


def test_an_english_workbook_does_not_load_babel(tmp_path):
    tables = {
        "Shifts": [["Shift", "Day", "From", "To"], ["Early", "Mon-Wed and Fri", 6, 14]],
        "Holidays": [["Date", "Why"], ["Monday, 8 March 2027", "Stock day 2"]],
    }
    path = small_book(tmp_path / "book.xlsx", cells={"StartDate": "1 Mar 2027"}, tables=tables)
    code = "import sys; from tests.xl.reading.reader import read; read(sys.argv[1]); "
    code += "sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, path], check=False).returncode == 0
