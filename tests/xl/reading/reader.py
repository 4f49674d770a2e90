"""Shorthand for reading a file and looking at what came of it."""

import csv
import io

import pytest

from pcsched import score
from pcsched_xl.engine import open_book
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from tests.paper_case import TABLE_2


def read(path, **options):
    with open_book(path) as book:
        return read_inputs(book, **options)


def refused(path, **options):
    """The notices, as lines, of a read that must be refused."""
    with pytest.raises(Refusal) as caught:
        read(path, **options)
    return [str(notice) for notice in caught.value.notices]


def warnings(inputs):
    """With the questions."""
    return list(map(str, [*inputs.warnings, *inputs.questions]))


def assert_paper(inputs):
    assert len(inputs.problem.names) == 50
    assert score(inputs.problem, TABLE_2).fitness == pytest.approx(3670.12)


def assert_lines(lines, *expected):
    """There is one line for each (start, words) pair, in any order, and no other."""
    assert len(lines) == len(expected), lines
    for start, words in expected:
        assert any(line.startswith(start) and words in line for line in lines), (start, lines)


def as_text(rows, separator=",", ending="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending, **options).writerows(rows)
    return text.getvalue()


def changed(rows, column, change):
    """The rows with `change` applied to each value under the header `column`."""
    at = rows[0].index(column)
    return [rows[0], *([*row[:at], change(row[at]), *row[at + 1 :]] for row in rows[1:])]


def with_column(rows, header, *values):
    """The rows with one more column, blank after its `values`."""
    cells = [header, *values, *[None] * len(rows)]
    return [[*row, cell] for row, cell in zip(rows, cells, strict=False)]
