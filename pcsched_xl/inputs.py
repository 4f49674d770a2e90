"""Everything that a run needs, read and checked."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from pcsched import Fault, Problem, Settings, Variation
from pcsched.model.problem import checked
from pcsched_xl.file_tables import COLUMNS_FORMAT
from pcsched_xl.notices import Notice, Place, Question, Refusal, say_open
from pcsched_xl.own_table import Refresh
from pcsched_xl.sources import Sources

#: The name of the hidden sheet's first cell, and the row where `LastPlan.to_json` begins.
LAST_PLAN, LAST_PLAN_ROW = "PCSched_LastPlan", 3

#: Gives the place of a data row (from 0) and a column header in one named range.
Locator = Callable[[int | None, str | None], Place]


@dataclass(frozen=True, eq=False)
class Inputs:
    """`overrides` are the `--set` values as typed.

    `tables` are those that came from files, by range name, each fit to be written to a sheet.
    `refreshes` say what an import of them makes of the workbook's own tables.
    `typed` are the values that the action itself is about to put in single cells.
    `units` has the unit of each component's amounts, where a table gives one.
    `has_columns` is whether the workbook has rows in Columns, or is about to.
    `questions` are those still open, the grave ones first, and at most one for a column.
    `columns` gives rows like those of Columns, for every table that was read.
    `rows_to_answer` are those that Columns must have for the questions to be answered there.
    """

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    variation: Variation = field(default_factory=Variation)
    warnings: tuple[Notice, ...] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    locators: Mapping[str, Locator] = field(default_factory=dict, repr=False)
    sources: Sources | None = field(default=None, repr=False)
    has_columns: bool = False
    typed: Mapping[str, dt.date | float | None] = field(default_factory=dict, kw_only=True)
    refreshes: Mapping[str, Refresh] = field(default_factory=dict, repr=False, kw_only=True)
    units: Mapping[str, str] = field(default_factory=dict, repr=False, kw_only=True)
    questions: tuple[Question, ...] = ()
    rows_to_answer: pd.DataFrame | None = field(default=None, repr=False)
    columns: Callable[[], pd.DataFrame] | None = field(default=None, repr=False)

    @property
    def format(self) -> int:
        """The first workbook format that can hold them."""
        return max(self.problem.format, COLUMNS_FORMAT * self.has_columns)

    @property
    def caveat(self) -> str:
        """What goes before any claim about a plan. Empty if no question is open."""
        if not self.questions:
            return ""
        return f"{say_open(self.questions)}, so this holds only if PCSched has guessed rightly:"

    @property
    def table(self) -> pd.DataFrame | None:
        """The product table, if it came from a file."""
        return self.tables.get("Products")

    def locate(self, fault: Fault) -> Notice:
        """One of the library's faults, pointed at its cell."""
        return place_of(fault, self.locators).notice(fault.message)


class Unread(Refusal):
    """The inputs were refused. An answer to one of the `questions` may be all that is lacking.

    `columns` are the rows for the Columns range, with each file's headers, values and guesses.
    """

    def __init__(
        self, notices: Iterable[Notice], columns: pd.DataFrame, questions: tuple[Question, ...]
    ) -> None:
        super().__init__(notices)
        self.columns, self.questions = columns, questions


def on_hold(problem: Problem) -> tuple[str, ...]:
    """The orders that Hold leaves out, with those that come After them."""
    return checked(problem).work.held_jobs


def place_of(fault: Fault, locators: Mapping[str, Locator]) -> Place:
    locator = locators.get(fault.name or "")
    return locator(fault.row, fault.column) if locator else Place()
