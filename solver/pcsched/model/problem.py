"""A planning problem in the planner's words."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pcsched.model import fields
from pcsched.model.checking import Checked, Checker
from pcsched.model.faults import Fault, InputError
from pcsched.model.inputs import Inputs
from pcsched.model.masters import Masters

_OPTIONAL_TABLES = (
    *("lines", "routes", "exceptions", "pins"),
    *("crews", "tools", "components", "deliveries"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Problem(Inputs):
    """Products, orders, lines, limits and rules. Raises `InputError` if any is wrong.

    Beside `orders`, a faulty row that no order uses is only left out, with a warning.

    Each keyword is a named range of the workbook in snake case, and None is a blank cell.
    `changeovers` has the "from" labels as its index and the "to" labels as its columns, or else
    the columns From, To, Hours and perhaps Line. `shifts` holds (weekday, from hour, to hour), with
    Monday as 0, and perhaps a line or a crew as a fourth. Afterwards each table is checked, with
    every column under its plain name; `orders` keeps its other columns too.

    `last_plan`, from `remember`, gives what the tables leave out: where part-done work is running,
    what each line is set up for, and Now if that is None. `begun` are genes that go ahead of what
    has not begun, if their steps are part done.
    """

    def __post_init__(self) -> None:
        given = {k: list(v) if isinstance(v, Iterator) else v for k, v in vars(self).items()}
        masters = Masters(given)
        while True:
            self._keep(**masters.kept())
            try:
                return self._check(masters)
            except InputError as error:
                if not masters.set_aside(error.faults):
                    raise InputError(map(masters.as_given, error.faults), masters.faults) from None

    def _check(self, masters: Masters) -> None:
        for keyword in _OPTIONAL_TABLES:
            if (table := getattr(self, keyword)) is not None and not len(table):
                self._keep(**{keyword: None})
        checker = Checker(self)
        found = checker.run()
        warnings = (*map(masters.as_given, found.warnings), *masters.warnings())
        self._keep(_masters=masters if masters.faults else Masters({}), _aim=checker.aim)
        self._keep(_checked=found._replace(warnings=warnings), _is_format_3=checker.is_format_3)

    def __repr__(self) -> str:
        return f"<Problem with {len(checked(self).products['Product']):,} products>"

    @property
    def names(self) -> tuple[str, ...]:
        """The jobs: the products in the table's order, or the orders and lots that are left."""
        return checked(self).work.jobs

    @property
    def line_names(self) -> tuple[str, ...]:
        """Empty where there is just the one line, without a name."""
        return checked(self).work.lines

    @property
    def warnings(self) -> tuple[Fault, ...]:
        """What is worth knowing about the inputs, though they can be used."""
        return checked(self).warnings

    @property
    def format(self) -> int:
        """The first workbook format that can hold it."""
        if vars(self)["_is_format_3"]:
            return 3
        later = (self.exceptions, self.now, self.family_changeover_hours)
        plain = self.aim == fields.FITNESS and all(value is None for value in later)
        return 1 if plain and not self.is_plant else 2

    @property
    def aim(self) -> str:
        """The objective in force."""
        return str(vars(self)["_aim"])

    def replace(self, **changes: Any) -> "Problem":
        """A checked copy with some inputs changed. Rows that were left out are checked again."""
        return dataclasses.replace(self, **masters_of(self).whole() | changes)


def checked(problem: Problem) -> Checked:
    found: Checked = vars(problem)["_checked"]
    return found


def masters_of(problem: Problem) -> Masters:
    """What was set aside from its tables."""
    found: Masters = vars(problem)["_masters"]
    return found
