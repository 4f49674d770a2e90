"""The inputs that a problem is made of."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import pandas as pd

from pcsched.model.last_plan import LastPlan


@dataclass(frozen=True, eq=False, repr=False)
class Inputs:
    """The keywords of `Problem`, which describes them."""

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
    shifts: Sequence[tuple[Any, ...]] = ()
    holidays: Sequence[dt.date] = ()
    orders: pd.DataFrame | None = None
    lines: pd.DataFrame | None = None
    routes: pd.DataFrame | None = None
    exceptions: pd.DataFrame | None = None
    pins: pd.DataFrame | None = None
    crews: pd.DataFrame | None = None
    tools: pd.DataFrame | None = None
    components: pd.DataFrame | None = None
    deliveries: pd.DataFrame | None = None
    lead_days: float | None = None
    now: dt.date | float | None = None
    objective: str | None = None
    family_changeover_hours: float | None = None
    freeze_hours: float | None = None
    last_plan: LastPlan | None = None
    begun: Sequence[str] = ()

    @property
    def is_plant(self) -> bool:
        """Whether it has orders, lines or routes."""
        return any(table is not None for table in (self.orders, self.lines, self.routes))

    def _keep(self, **values: object) -> None:
        vars(self).update(values)
