import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcsched.model.fields import COLUMNS
from pcsched_xl.reading.headers import meaning, near_miss
from pcsched_xl.reading.headers.words import time_unit
from pcsched_xl.reading.parsing.labels import Directory, parse_name

GAPS = st.sampled_from([" ", "  ", "\u00a0", "\n", "\r\n", "_", "-", ""])
EDGES = st.sampled_from(["", " ", "\u00a0", "\t", "\ufeff", "\u200b"])
UNITS = st.sampled_from(["", " (K$)", "\n[h]", "(day of month)", " （kg）", ":", " *", " €"])
CASES = st.sampled_from([str.lower, str.upper, str.title])


@given(st.sampled_from(list(COLUMNS)), CASES, GAPS, EDGES, UNITS)
def test_a_header_is_found_however_it_is_typed(name, case, gap, edge, unit):
    assert meaning(edge + case(name).replace(" ", gap) + unit + edge) == (name, 0)


@given(st.sampled_from([name for name in COLUMNS if name not in ("Cost", "Price")]), st.data())
def test_one_slip_in_a_header_never_passes_unnoticed(name, data):
    at = data.draw(st.integers(1, len(name) - 2))
    dropped = name[:at] + name[at + 1 :]
    doubled = name[:at] + name[at] + name[at:]
    swapped = name[:at] + name[at + 1] + name[at] + name[at + 2 :]
    slip = data.draw(st.sampled_from([dropped, doubled, swapped]))
    assert (meaning(slip) or near_miss(slip))[0] == name


@pytest.mark.parametrize(
    ("header", "name"),
    [
        *[("Labor", "Labour"), ("Due date", "Deadline"), ("SKU", "Product"), ("Item #", "Product")],
        *[("unit_cost_eur", "Cost"), ("Labour h", "Labour"), ("Max unit", "Max units")],
    ],
)
def test_synonyms(header, name):
    assert meaning(header)[0] == name


@pytest.mark.parametrize(
    "header", ["Notes", "Customer", "Labour cost", "Material cost", "Total cost", "Margin", 7, None]
)
def test_other_columns_are_left_alone(header):
    assert meaning(header) is None
    assert near_miss(header) is None


@pytest.mark.parametrize(
    ("seconds", "headers"),
    [
        (3600, "Labour hour(s);Labour (min. 1 h);Labour (h:min);Labour (std hrs)"),
        (60, "Labour (man-minutes);Labour (std min);Labour minute(s);min/pc;Time (mm:ss)"),
        (1, "Cycle time(s);Cycle [sec];cycle_s;Seconds to make"),
        (None, "Labour (Joe's guess);Min units;Cases/min;Labour"),
    ],
)
def test_the_unit_of_time_in_a_header(seconds, headers):
    found = {each: time_unit(each) and round(time_unit(each) * 3600) for each in headers.split(";")}
    assert found == dict.fromkeys(found, seconds)


def test_names_are_what_the_planner_sees():
    assert parse_name(1001.0) == "1001"
    assert parse_name(7.0, "000") == "007"
    assert parse_name(1234.0, "000") == "1234"
    assert parse_name(1234.0, "00\\-000") == "01-234"
    assert parse_name(1.5) == "1.5"
    assert parse_name(" Red\u00a0pen ") == "Red pen"


def test_a_list_of_names_is_split_by_what_is_known():
    directory = Directory(["Bolt, M6", "Nut", "007", "a", "A"])
    assert directory.split("bolt, M6,NUT; 7\na") == ["Bolt, M6", "Nut", "007", "a"]
    assert directory.split("Nut, Washer") == ["Nut", "Washer"]
    assert directory.split("-") == []
