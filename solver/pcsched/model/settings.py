"""How to search, and how much the shop floor varies."""

from dataclasses import dataclass

from pcsched.model.faults import raise_any
from pcsched.model.fields import CELLS, RISK_CELLS, SETTINGS_CELLS
from pcsched.model.values import check_cells


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Search settings. None leaves the choice to the method."""

    method: str = CELLS["Method"].default
    time_limit: float = CELLS["TimeLimit"].default
    seed: int = CELLS["Seed"].default
    generations: int | None = None
    population: int | None = None
    crossover_rate: float | None = None
    mutation_rate: float | None = None
    plan_for_risk: bool = CELLS["PlanForRisk"].default
    replan_tolerance: float | None = None

    def __post_init__(self) -> None:
        raise_any(check_cells(self, SETTINGS_CELLS))


@dataclass(frozen=True, kw_only=True)
class Variation:
    """The random events that `risk` replays a plan under."""

    labour_variation: float = CELLS["LabourVariation"].default
    breakdown_every_hours: float = CELLS["BreakdownEveryHours"].default
    breakdown_hours: float = CELLS["BreakdownHours"].default
    runs: int = CELLS["RiskRuns"].default

    def __post_init__(self) -> None:
        raise_any(check_cells(self, RISK_CELLS))
