"""A planning problem in the planner's words."""

import dataclasses
import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from pcsched.model.arrays import Arrays, build_arrays
from pcsched.model.calendar import check_holidays, check_shifts
from pcsched.model.changeovers import check_changeovers
from pcsched.model.faults import Fault, raise_any
from pcsched.model.fields import MAX_RESOURCES, PROBLEM_CELLS
from pcsched.model.genes import find_genes
from pcsched.model.products import check_products
from pcsched.model.values import Field, Kind, as_name, check_cells, is_blank


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Products, limits and rules for one production line. Raises `InputError` if any is wrong.

    Each keyword is a named range of the workbook in snake case, and None is a blank cell.
    `changeovers` has the "from" labels as its index and the "to" labels as its columns.
    `shifts` holds (weekday, from hour, to hour), with Monday as 0.
    Afterwards `products` holds the checked table, with every column under its plain name.
    """

    products: pd.DataFrame
    _: KW_ONLY
    labour_available: float | None = None
    material_available: float | None = None
    capital_available: float | None = None
    min_distinct: int | None = None
    return_after_days: float | None = None
    changeover_hours: float = 0.0
    running_cost_per_hour: float = 0.0
    late_penalty_per_day: float = 0.0
    satisfaction_points: float = 0.0
    satisfaction_loss_per_day: float = 0.0
    profit_weight: float = 1.0
    slots: int | None = None
    whole_days: bool = False
    allow_returns: bool = True
    start_date: dt.date | None = None
    changeovers: pd.DataFrame | None = None
    resources: Mapping[str, float | None] = field(default_factory=dict)
    frozen: Sequence[str | int] = ()
    shifts: Sequence[tuple[int, float, float]] = ()
    holidays: Sequence[dt.date] = ()

    def __post_init__(self) -> None:
        dated = not is_blank(self.start_date)
        faults = check_cells(self, PROBLEM_CELLS)
        resources = _check_resources(self.resources or {}, faults)
        columns = check_products(self.products, resources, dated, faults)
        names = columns["Product"]
        shifts, holidays, frozen = map(_rows, (self.shifts, self.holidays, self.frozen))
        checked = {
            "products": pd.DataFrame(columns),
            "resources": resources,
            "changeovers": check_changeovers(self.changeovers, names, columns["Family"], faults),
            "frozen": tuple(names[j] for j in find_genes(frozen, names, "Frozen", faults)),
            "shifts": check_shifts(shifts, faults),
            "holidays": check_holidays(holidays, self.start_date, faults),
        }
        for name, rows in (("Shifts", shifts), ("Holidays", holidays)):
            if rows and not dated:
                faults.append(Fault(f"{name} need StartDate to be filled in.", name))
        raise_any(faults)
        for keyword, value in checked.items():
            object.__setattr__(self, keyword, value)

    def __repr__(self) -> str:
        return f"<Problem with {len(self.products):,} products>"

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The products' names, in the table's order."""
        return tuple(self.products["Product"].tolist())

    def replace(self, **changes: Any) -> "Problem":
        """A checked copy with some inputs changed."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def _arrays(self) -> Arrays:
        return build_arrays(self)


def arrays_of(problem: Problem) -> Arrays:
    """The problem's numeric form, which is for this package alone."""
    return problem._arrays


def _rows(rows: Iterable[Any] | None) -> list[Any]:
    return [] if rows is None else list(rows)


def _check_resources(
    resources: Mapping[str, float | None], faults: list[Fault]
) -> dict[str, float | None]:
    if len(resources) > MAX_RESOURCES:
        faults.append(Fault(f"There may be at most {MAX_RESOURCES} resources.", "Resources"))
        return {}
    checked: dict[str, float | None] = {}
    for row, (label, available) in enumerate(resources.items()):
        name = as_name(label)
        checked[name] = None
        if name in ("Product", "Family", "After", "Deadline", "Release"):
            message = f'"{name}" cannot be a resource: that column has another meaning.'
            faults.append(Fault(message, "Resources", row, "Resource"))
        try:
            checked[name] = Field(name, "", "", "", Kind.NUMBER, "", "no limit").check(available)
        except ValueError as error:
            faults.append(Fault(str(error), "Resources", row, "Available"))
    return checked
