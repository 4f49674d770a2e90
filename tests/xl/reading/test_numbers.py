import datetime as dt
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcsched_xl.reading.parsing.hours import (
    is_time_format,
    parse_clock,
    parse_hours,
)
from pcsched_xl.reading.parsing.numbers import SHARE, decimal_marks, parse_number
from pcsched_xl.reading.parsing.text import Unreadable
from pcsched_xl.reading.parsing.weekdays import parse_weekdays

STYLES = [
    (",", "."),
    (".", ","),
    (" ", ","),
    ("\u00a0", ","),
    ("\u202f", ","),
    ("'", "."),
    ("", ","),
]


def spelt(cents, thousands, decimal):
    return f"{cents // 100:,}".replace(",", thousands) + f"{decimal}{cents % 100:02}"


@given(
    st.integers(0, 10**12),
    st.sampled_from(STYLES),
    st.sampled_from(["{}", " {} ", "${}", "{} €", "EUR {}", "K$ {}", "£{}", "{} zł", "R$ {}"]),
)
def test_money_reads_the_same_in_every_style(cents, style, frame):
    text = frame.format(spelt(cents, *style))
    assert parse_number(text, money=True) == cents / 100
    assert decimal_marks([text]) == {style[1]}


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_that_python_prints_comes_back(number):
    assert parse_number(repr(number), ".") == number


@given(st.integers(1, 999), st.integers(1, 999), st.sampled_from(".,"))
def test_three_digits_after_one_mark_are_never_guessed(whole, part, mark):
    text = f"{whole}{mark}{part:03}"
    with pytest.raises(Unreadable, match="could mean"):
        parse_number(text)
    assert decimal_marks([text]) == set()
    assert parse_number(text, mark) == pytest.approx(whole + part / 1000)
    assert parse_number(text, ".,".replace(mark, "")) == whole * 1000 + part


@given(st.text("0123456789.,-+ %$e():'hk/", max_size=12) | st.text(max_size=8))
def test_any_text_is_a_finite_number_or_unreadable(text):
    for parse in (parse_number, parse_hours, parse_clock):
        with suppress(Unreadable):
            assert abs(parse(text)) < float("inf")


@pytest.mark.parametrize(
    ("value", "number"),
    [
        (Decimal("15.2500"), 15.25),
        ("1,23,456.5", 123456.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("$1,234", 1234),
        ("１２．５", 12.5),
        ("(15)", -15),
        ("15-", -15),
        ("\u221215", -15),
        ("-$15", -15),
        ("$ -", 0),
        ("15,-", 15),
        ("1.5E+2", 150),
        ("1,5E+2", 150),
        (".5", 0.5),
        ("$.5", 0.5),
        ("Rs.15", 15),
        ("'15", 15),
        ("+15", 15),
        ("007", 7),
        ("1 1/2", 1.5),
    ],
)
def test_numbers(value, number):
    assert parse_number(value, money=True) == number


@pytest.mark.parametrize(
    "value",
    [
        *("15k", "1.2.3", "1,2,3", "12 34", "10²", "1½", "5-10", "5%", "--5", "(5", "<5", "~5"),
        *("nan", "inf", "1e999", "1_000", "0x10", "1/2", "-", "ten", True, dt.date(2027, 3, 1)),
    ],
)
def test_what_is_not_a_number_is_refused(value):
    with pytest.raises(Unreadable):
        parse_number(value, money=True)


def test_a_percentage_is_exactly_its_share():
    assert [parse_number(text, None, SHARE) for text in ("5%", "7 %", "0,5%")] == [
        0.05,
        0.07,
        0.005,
    ]


@given(st.integers(0, 60_000))
def test_hours_and_minutes(minutes):
    h, m = divmod(minutes, 60)
    forms = [f"{h}:{m:02}", f"{h:02}:{m:02}:00", f"{h}h{m:02}", f"{h} h {m} min", f"{minutes} min"]
    for form in [*forms, dt.timedelta(minutes=minutes)]:
        assert parse_hours(form) == pytest.approx(minutes / 60)


@pytest.mark.parametrize(
    ("value", "hours"),
    [
        *[(dt.time(6, 30), 6.5), (6, 6), (6.5, 6.5), ("22:00", 22), ("24:00", 24), (1, 1)],
        *[("6am", 6), ("12 AM", 0), ("12:30 p.m.", 12.5), ("0630", 6.5), (1400, 14), ("6h", 6)],
    ],
)
def test_times_of_day(value, hours):
    assert parse_clock(value) == hours


@pytest.mark.parametrize("value", [0.25, 6.3, "6.30", 25, "25:00", "6:75", "early", -1])
def test_unclear_times_of_day_are_refused(value):
    with pytest.raises(Unreadable):
        parse_clock(value)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon", [0]),
        (" THURS. ", [3]),
        ("Mondays", [0]),
        ("Mon–Fri", [0, 1, 2, 3, 4]),
        ("Fri to Mon", [4, 5, 6, 0]),
        ("Tue, Thu & Sat", [1, 3, 5]),
        ("Weekends", [5, 6]),
    ],
)
def test_weekdays(text, days):
    assert parse_weekdays(text) == days


@pytest.mark.parametrize("value", [1, "7", "T", "Month"])
def test_unclear_weekdays_are_refused(value):
    with pytest.raises(Unreadable):
        parse_weekdays(value)


def test_time_formats_are_told_from_others():
    times = ["h:mm", "[h]:mm:ss", "[$-F400]h:mm:ss\\ AM/PM", "mm:ss", "[mm]"]
    others = ["General", '0.0 "hours"', "0.0\\h", "[Red]0", "d/m/yy h:mm", "mmm", "0.00E+00", None]
    assert all(map(is_time_format, times))
    assert not any(map(is_time_format, others))
