"""Which of yesterday's rows of one order each of today's is."""

import pytest

from pcsched.model.pairing import Row, paired

BEFORE = [("3 Mar", 100), ("9 Mar", 150)]


def rows(traits):
    return {at: Row(("W1", "Pin"), each) for at, each in enumerate(traits)}


@pytest.mark.parametrize(
    ("today", "old_rows"),
    [
        pytest.param([("9 Mar", 150)], [1], id="the first has shipped"),
        pytest.param([("8 Mar", 150)], [1], id="and the second is wanted sooner"),
        pytest.param([("9 Mar", 100)], [1], id="or is smaller"),
        pytest.param([("8 Mar", 90)], [1], id="or both"),
        pytest.param([("9 Mar", 100), ("16 Mar", 150)], [0, 1], id="both slip"),
        pytest.param([("9 Mar", 120), ("16 Mar", 200)], [1, 0], id="a deadline outranks row order"),
    ],
)
def test_rows_are_paired_by_what_tells_most(today, old_rows):
    pairs = paired(rows(today), rows(BEFORE))
    assert [pairs[at] for at in range(len(today))] == old_rows
