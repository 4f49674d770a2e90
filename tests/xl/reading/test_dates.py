import datetime as dt
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcsched_xl.reading.parsing.dates import day_orders, looks_like_date, parse_date
from pcsched_xl.reading.parsing.text import Unreadable

DATES = st.dates(dt.date(2001, 1, 1), dt.date(2060, 12, 31))
CLEAR = [
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d.%m.%y", "%d %b %Y", "%d-%b-%y"),
    *("%B %d, %Y", "%A, %d %B %Y", "%d%b%Y", "%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00.000"),
    *("%d %b %Y 12:00 AM", "%Y年%m月%d日"),
]


@given(DATES, st.sampled_from(CLEAR))
def test_clear_spellings_need_no_hint(date, spelling):
    text = date.strftime(spelling)
    assert looks_like_date(text)
    assert parse_date(text) == dt.datetime.combine(date, dt.time())


@given(DATES, st.booleans(), st.sampled_from("/-"))
def test_day_and_month_are_never_guessed(date, day_first, mark):
    parts = (date.day, date.month) if day_first else (date.month, date.day)
    text = mark.join(map(str, (*parts, date.year)))
    assert parse_date(text, day_first).date() == date
    assert day_orders([text]) == ({day_first} if date.day > 12 else set())
    if date.day > 12 or date.day == date.month:
        assert parse_date(text).date() == date
    else:
        with pytest.raises(Unreadable, match="could be"):
            parse_date(text)


@given(DATES)
def test_numbers_that_stand_for_dates(date):
    assert parse_date((date - dt.date(1899, 12, 30)).days).date() == date
    assert parse_date((date - dt.date(1904, 1, 1)).days, in_1904=True).date() == date
    assert parse_date(int(f"{date:%Y%m%d}")).date() == date


@given(st.text("0123456789-/.: tmar", max_size=20) | st.floats() | st.integers())
def test_anything_is_a_date_or_unreadable(value):
    with suppress(Unreadable):
        assert parse_date(value).year >= 1950


@pytest.mark.parametrize("text", ["1. März 2027", "1er mars 2027", "1 de marzo de 2027"])
def test_months_in_other_languages(text):
    assert parse_date(text) == dt.datetime(2027, 3, 1)


@pytest.mark.parametrize(
    "value",
    ["2027-02-30", "13/13/2027", "5 March", "March 2027", "27-03-01", 24, dt.date(1900, 1, 24)],
)
def test_impossible_and_partial_dates_are_refused(value):
    with pytest.raises(Unreadable):
        parse_date(value, True)
