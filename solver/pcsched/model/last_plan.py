"""What is remembered of the last plan: its Now, its times and the state that it assumed."""

import dataclasses
import datetime as dt
import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

RUNNING, BEGUN = "running", "begun"
"""A running step is first on a line that is set up for it. One that is only begun goes ahead of
what has not begun."""
MOMENT = 1e-3  # hours; times that are closer are the same


class PastOrder(NamedTuple):
    """A row of Orders that had a quantity. `name` is what the sheets called it."""

    name: str
    order: str
    product: str
    quantity: float
    due: float | None
    finish: float | None
    status: str


class PastOperation(NamedTuple):
    """`order` is an index into `LastPlan.orders`. Without times, the plan left it out. A run that
    waits for its crew has the end of its changeover for its `run_start`."""

    job: str
    order: int
    lot: int
    step: float
    pieces: float
    state: str | None
    line: str | None
    start: float | None
    run_start: float | None
    finish: float | None


class PastLine(NamedTuple):
    """`typed` is its cell in Set up for, and `set_up_for` what the plan took it to hold at Now."""

    name: str | None
    typed: str | None
    set_up_for: str | None


class PastEntry(NamedTuple):
    """An entry of Frozen, and its index into `LastPlan.operations`: None once it has lapsed."""

    text: str
    operation: int | None


class PastPin(NamedTuple):
    """One step that a row of Pins stood for. `text` has its cells, and `order` is an index into
    `LastPlan.orders`: None once that is gone. Without a `lot` it is for them all."""

    text: str
    order: int | None
    lot: int | None
    step: float


_ROWS: dict[str, Any] = {
    "orders": PastOrder,
    "operations": PastOperation,
    "lines": PastLine,
    "frozen": PastEntry,
    "pins": PastPin,
}


@dataclass(frozen=True, repr=False)
class LastPlan:
    """Made by `pcsched.remember`, and given to the next `Problem` as `last_plan`.

    Times are hours from the start of `start_date`. `operations` begin with the plan's `genes`.
    `inputs` is a fingerprint of the problem. `families` are those of the products on the lines, and
    `after` the names in After: either may outlast its order. `supplies` has all that Deliveries
    had of each component.
    """

    now: float
    start_date: dt.date | None
    inputs: str
    fitness: float
    genes: tuple[str, ...]
    orders: tuple[PastOrder, ...] = ()
    operations: tuple[PastOperation, ...] = ()
    lines: tuple[PastLine, ...] = ()
    frozen: tuple[PastEntry, ...] = ()
    families: dict[str, str | None] = field(default_factory=dict)
    after: tuple[str, ...] = ()
    pins: tuple[PastPin, ...] = ()
    missed_pins: int = 0
    supplies: dict[str, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<LastPlan of {len(self.genes):,} genes>"

    @property
    def labels(self) -> set[str]:
        """All that After could have named."""
        return {*self.after, *(label for row in self.orders for label in (row.order, row.name))}

    @property
    def products(self) -> set[str | None]:
        """All that was ordered, or on a line."""
        on_lines = (name for line in self.lines for name in (line.typed, line.set_up_for))
        return {*on_lines, *(row.product for row in self.orders)}

    def is_before(self, now: float) -> bool:
        """Whether time has moved on since it was made."""
        return now > self.now + MOMENT

    def to_json(self) -> str:
        values = vars(self) | {"start_date": self.start_date and self.start_date.isoformat()}
        return json.dumps(values, separators=(",", ":"), allow_nan=False)

    @classmethod
    def from_json(cls, text: str) -> "LastPlan":
        """Raises ValueError if it is not from `to_json`. Passes over what a later release adds."""
        try:
            stored = json.loads(text)
            names = (each.name for each in dataclasses.fields(cls))
            values = {name: stored[name] for name in names if name in stored}
            for name, row in _ROWS.items():
                values[name] = tuple(row(*each[: len(row._fields)]) for each in stored[name])
            values["start_date"] = stored["start_date"] and dt.date.fromisoformat(
                stored["start_date"]
            )
            values |= {name: tuple(stored[name]) for name in ("genes", "after")}
            return cls(**values)
        except (KeyError, TypeError) as error:
            raise ValueError("This is not a stored plan.") from error

    def counted_from(self, start: dt.date | None) -> "LastPlan":
        """With its hours counted from another StartDate."""
        if not (start and self.start_date) or start == self.start_date:
            return self
        shift = 24.0 * (self.start_date - start).days

        def moved(row: Any, *names: str) -> Any:
            times = {name: getattr(row, name) for name in names}
            return row._replace(**{n: t + shift for n, t in times.items() if t is not None})

        return dataclasses.replace(
            self,
            now=self.now + shift if self.now else min(shift, 0),  # a blank Now was no date
            start_date=start,
            orders=tuple(moved(each, "due", "finish") for each in self.orders),
            operations=tuple(moved(o, "start", "run_start", "finish") for o in self.operations),
        )
