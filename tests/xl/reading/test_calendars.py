"""Shifts and Holidays, in the ordinary ways of writing days, hours and breaks."""

import datetime as dt

import pytest

from pcsched_xl.reading.parsing.text import Unreadable
from pcsched_xl.reading.parsing.weekdays import parse_weekdays, weekday_words
from tests.xl.books import small_book
from tests.xl.reading.reader import assert_lines, read, refused, warnings

T = dt.time
MONDAY = {"StartDate": dt.date(2027, 3, 1)}
HEAD = ["Day", "From", "To"]


def march(day):
    return dt.date(2027, 3, day)


@pytest.fixture
def book(tmp_path):
    def make(name, rows, **options):
        return small_book(tmp_path / "book.xlsx", cells=MONDAY, tables={name: rows}, **options)

    return make


SPLIT_DAY = {
    "two pairs": [[*HEAD, "From", "To"], ["Mon", T(6), T(10), T(12), T(16)]],
    "numbered pairs": [["Day", "Start 1", "End 1", "Start 2", "End 2"], ["Mon", 6, 10, 12, 16]],
    "named pairs": [
        ["Day", "Morning from", "Morning to", "Afternoon from", "Afternoon to"],
        ["Mon", 6, 10, 12, 16],
        ["Tue", None, None, "-", "-"],
    ],
    "pairs under a group's title": [
        [None, "Morning", None, "Afternoon", None],
        [*HEAD, "From", "To"],
        ["Mon", 6, 10, 12, 16],
    ],
    "groups over pairs": [
        ["Day", "Shift", None, "Break", None],
        [None, "From", "To", "From", "To"],
        ["Mon", 6, 16, 10, 12],
    ],
    "a 2nd pair": [[*HEAD, "2nd from", "2nd to"], ["Mon", 6, 10, 12, 16]],
    "a time card": [["Day", "In", "Lunch out", "Lunch in", "Out"], ["Mon", 6, 10, 12, 16]],
    "a break's times": [[*HEAD, "Break"], ["Mon", 6, 16, "10:00-12:00"]],
    "a break's columns": [[*HEAD, "Lunch start", "Lunch end"], ["Mon", 6, 16, T(10), T(12)]],
    "spans in a cell": [["Day", "Hours"], ["Mon", "6:00–10:00, 12:00–16:00"], ["Sun", "closed"]],
    "spans in words": [["Mon", "6am to 10am and 12-4pm"]],
    "a column for each shift": [["Day", "Shift 1", "Shift 2"], ["Mon", "6-10", "12.00 - 16.00"]],
    "a length": [["Day", "Start", "Duration (min)"], ["Mon", 6, 240], ["Mon", 12, 240]],
    "a length that agrees": [[*HEAD, "Hours", "Notes"], ["Mon", 6, 10, 4, "x"], ["Mon", 12, 16, 4]],
    "German": [["Tag", "Von", "Bis"], ["Montag", "6 Uhr", "10.00 Uhr"], ["Mo.", 12, 16]],
    "French": [["Jour", "Horaires"], ["lundi", "6h à 10h"], ["lun.", "12h00-16h00"]],
    "a header twice": [HEAD, ["Mon", 6, 10], HEAD, ["Mon", 12, 16]],
}


@pytest.mark.parametrize("form", SPLIT_DAY)
def test_a_day_in_two_spans(book, form):
    inputs = read(book("Shifts", SPLIT_DAY[form]))
    assert inputs.problem.shifts == ((0, 6, 10), (0, 12, 16))
    assert warnings(inputs) == []


@pytest.mark.parametrize(
    ("rows", "shifts"),
    [
        ([[*HEAD, "Break"], ["Sun", 22, 6, "2:00-2:30"]], [(6, 22, 2), (0, 2.5, 6)]),
        ([[*HEAD, "From", "To"], ["Mon", 22, 2, 3, 6]], [(0, 22, 2), (1, 3, 6)]),
        ([["From day", "To day", "From", "To"], ["Sat", "Sun", 6, 14]], [(5, 6, 14), (6, 6, 14)]),
        ([["Day", "Hours"], ["Mon", "24h"], ["Tue", 24], ["Wed", 0]], [(0, 0, 24), (1, 0, 24)]),
        ([HEAD, ["Mon", 6, 6], ["Tue", 16, 0]], [(0, 6, 6), (1, 16, 24)]),
    ],
)
def test_nights_and_whole_days(book, rows, shifts):
    inputs = read(book("Shifts", rows))
    assert (list(inputs.problem.shifts), warnings(inputs)) == (shifts, [])


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([[*HEAD, "Break (h)"], ["Mon", 6, 16, 2]], "D1", '"Break (h)" does not say when'),
        ([[*HEAD, "Break"], ["Mon", 6, 16, T(0, 30)]], "D1", "does not say when"),
        ([[*HEAD, "Break"], ["Mon", 6, 16, "18-19"]], "D2", "outside its shift"),
        ([[*HEAD, "Valid from"], ["Mon", 6, 16, march(8)]], "D1", '"Valid from" is not read'),
        ([[*HEAD, "Line"], ["Mon", 6, 16, "North"]], "D1", "no Lines table"),
        ([["Mon", 6, 16, 17, 20]], "D1", "not read"),
        ([[*HEAD, "Hours"], ["Mon", 6, 16, 8]], "D2", "come to 10 h"),
        ([[*HEAD, "Hours"], ["Mon", 6, 16, "#VALUE!"]], "D2", "#VALUE!"),
        ([[*HEAD, "Hours"], ["Mon", 6, 16, 10], [None, None, None, 10]], "A3", "totals"),
        ([HEAD, ["Mon", 14, 10]], "C2", "20 hours"),
        ([HEAD, ["Mon", 9, 5]], "C2", "type 17:00"),
        ([["Mon", "9-5"]], "B1", "20 hours"),
        ([HEAD, ["Mon", T(0), T(0)]], "C2", "24 hours"),
        ([HEAD, ["Mon", "closed", "closed"]], "A1", "round the clock"),
        ([["Day", "From", "Done by"], ["Mon", 6, 16]], "C1", 'read as "To"'),
    ],
)
def test_what_is_not_understood_in_shifts_is_named(book, rows, cell, words):
    lines = warnings(read(book("Shifts", rows)))
    assert lines[0].startswith(f"Shifts!{cell}: ")
    assert words in lines[0]


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([[*HEAD, "From", "To"], ["Mon", 6, 10, 12, None]], "E2", "blank"),
        ([[*HEAD, "From"], ["Mon", 6, 10, 12]], "D2", 'needs a "To"'),
        ([["Day", "Hours"], ["Mon", 8]], "B2", "no starting time"),
        ([HEAD, ["Di", 6, 14]], "A2", "Tuesday or Sunday"),
    ],
)
def test_shifts_that_are_refused(book, rows, cell, words):
    assert_lines(refused(book("Shifts", rows)), (f"Shifts!{cell}", words))


def test_a_second_span_typed_beside_the_range(book):
    path = book("Shifts", SPLIT_DAY["two pairs"], names={"Shifts": "=Shifts!$A$1:$C$2"})
    assert len(read(path).problem.shifts) == 2


@pytest.mark.parametrize(
    "text",
    [
        *("Mo-Fr", "Montag bis Freitag", "Mo Di Mi Do Fr", "du lundi au vendredi", "lun.-ven."),
        *("de lunes a viernes", "lunedì-venerdì", "segunda-feira a sexta-feira", "ma t/m vr"),
        *("pon-pt", "od poniedziałek do piątek", "pondělí–pátek", "mån-fre", "Пн-Пт", "M-F"),
        *("Mon through Fri", "Mon..Fri", "Mon-Wed, Thu and Fri", "lun, mar, mié, jue y vie"),
    ],
)
def test_monday_to_friday(text):
    assert parse_weekdays(text) == [0, 1, 2, 3, 4]


def test_the_column_tells_the_language_of_a_short_weekday():
    assert parse_weekdays("Di", weekday_words(["Mo", "Mi", "Do"])) == [1]
    assert parse_weekdays("di", weekday_words(["lu", "je", "ve"])) == [6]
    assert parse_weekdays("Samstag und Sonntag") == [5, 6]
    for text in ("Mon-", "Mon-Fri except Wed", "every other Sat", "Mon 2"):
        with pytest.raises(Unreadable):
            parse_weekdays(text)


SHUTDOWN = {
    "from and to": [["From", "To"], [march(2), march(5)]],
    "other words": [["Why", "First day", "Last day"], ["Works", march(2), march(5)]],
    "closed": [["Holiday", "Closed from", "Closed until"], ["Works", march(2), march(5)]],
    "reversed": [["End date", "Start date"], [march(5), march(2)]],
    "German": [["Von", "Bis"], ["2. März 2027", "Freitag, 5. März 2027"]],
    "single days too": [["Date", "To"], [march(2), None], [march(3), march(5)]],
    "a word between": [[march(2), "to", march(5)]],
    "a count": [["Start", "Days"], [march(2), 4]],
    "a count that agrees": [["From", "To", "Days"], [march(2), march(5), 4]],
    "a block": [[march(2), march(3)], [march(4), march(5)]],
    "codes": [["Holidays"], [20270302], [20270303], [20270304], [20270305]],
    **{
        text: [["Holidays"], [text]]
        for text in (
            *("2027-03-02 - 2027-03-05", "2027-03-02/2027-03-05", "2-5 March 2027"),
            *("2 Mar to 5 Mar 2027", "02.03.-05.03.2027", "March 2-5, 2027"),
            *("du 2 au 5 mars 2027", "2.3.2027 bis 5.3.2027"),
        )
    },
}


@pytest.mark.parametrize("form", SHUTDOWN)
def test_a_shutdown(book, form):
    inputs = read(book("Holidays", SHUTDOWN[form]))
    assert sorted(inputs.problem.holidays) == list(map(march, range(2, 6)))
    assert warnings(inputs) == []


def test_a_shutdown_over_the_new_year(book):
    holidays = read(book("Holidays", [["30 Dec - 2 Jan 2028"]])).problem.holidays
    assert (holidays[0], len(holidays)) == (dt.date(2027, 12, 30), 4)


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([[march(2), march(5)]], "A1", "two holidays"),
        ([["Date", "Reopens"], [march(2), march(5)]], "B1", '"Reopens" was read as'),
        ([["Date", "Line"], [march(2), "North"]], "B1", '"Line" is not read'),
        ([["Date", "Notes"], [march(2), "Half day"]], "B2", "whole day"),
        ([["Date", "Days"], [march(2), 0.5]], "B2", "whole days"),
        ([["Date", "Days"], [march(5), 3]], "B2", "to 7 Mar 2027"),
        ([[march(2), 3], [march(9), 1]], "B1", "not read"),
        ([["Date", "Closed?"], [march(2), "N"]], "B1", '"Closed?" is not read'),
        ([["Date", "Duration (h)"], [march(2), 4]], "B1", "is not read"),
        ([["Date", "Until"], [march(2), T(12)]], "B1", "is not read"),
        ([["From", march(2)], ["To", march(5)]], "A2", "headers From and To"),
        ([[march(2), "Easter"]], "B1", "no holiday"),
    ],
)
def test_what_is_not_understood_in_holidays_is_named(book, rows, cell, words):
    assert_lines(warnings(read(book("Holidays", rows))), (f"Holidays!{cell}", words))
