"""What a search reports, while it runs and when it ends."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import pandas as pd

from pcsched.model.fields import FITNESS, MAKESPAN
from pcsched.model.settings import Settings
from pcsched.scoring.pins import NOISE
from pcsched.scoring.plan import Plan
from pcsched.wording import figure, listed

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Source = Literal["ga", "bound", "start"]

_LOOSE = 0.5


@dataclass(frozen=True)
class Progress:
    """`stage` is a few words for the planner, `fraction` runs from 0 to 1."""

    stage: str
    fraction: float
    best: float | None = None


OnProgress = Callable[[Progress], None]


@dataclass(frozen=True)
class Safety:
    """What PlanForRisk bought. The means are over `runs` replays that the search never saw."""

    mean: float
    ordinary_mean: float
    ordinary_fitness: float
    runs: int


@dataclass(frozen=True, eq=False)
class Result:
    """The best feasible plan found, if any, and what is proven about it.

    No plan has a fitness above `bound`. `reasons` says why there is no plan, and `notes` what
    else the planner should know. `history` has the columns Generation, Seconds, Best and Mean.
    `settings` are those that were used, with the method's own choices filled in.

    `history` is the GA's own, from its own founders. `source` says whose plan won: the GA's, the
    bound's, or the one that the search was started from. `joined` is the generation in which one
    of those other plans joined the population, if any did. `safety` comes with PlanForRisk.

    `held_still` lists what no plan was free to change. The bound is for plans that keep it.

    `by_deadline` is the fitness of the same orders taken earliest deadline first, if they have
    deadlines and that keeps the rules. `improving` says whether the last quarter of the search
    gained much. It is None if the search was stopped, or had no need to go on.
    """

    status: Status
    plan: Plan | None
    bound: float | None
    seconds: float
    settings: Settings
    history: pd.DataFrame = field(repr=False)
    reasons: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    source: Source = "ga"
    joined: int | None = None
    safety: Safety | None = None
    _bounds: tuple[float, ...] = field(default=(), repr=False)  # all that were worked out
    held_still: tuple[str, ...] = ()
    _least_miss: float = field(default=0.0, repr=False)  # no plan keeps the pins more nearly
    by_deadline: float | None = None
    improving: bool | None = None

    @property
    def gap(self) -> float | None:
        """How far below the best possible the plan can be, as a share of the bound."""
        if self.plan is None or self.bound is None:
            return None
        if self.status == "optimal":
            return 0.0
        return (self.bound - self.plan.fitness) / abs(self.bound) if self.bound else None

    @property
    def is_bound_loose(self) -> bool:
        """Whether the bound is too far from the plan to say how good that is."""
        if self.plan is None or self.bound is None or self.status == "optimal":
            return False
        return self.bound - self.plan.fitness > _LOOSE * max(
            abs(self.plan.fitness), abs(self.bound)
        )

    @property
    def verdict(self) -> str:
        """The status in the planner's words."""
        if self.status == "infeasible":
            return "no plan can meet all the rules"
        if self.plan is None:
            return "no plan was found in the time allowed"
        if self.bound is None:
            return "the best plan found; how far it is from the best possible is not known"
        if self.is_bound_loose and (gain := self._gain(self.plan)):
            return gain
        return self._standing(self.plan, self.bound) + proviso(self.held_still)

    def _gain(self, plan: Plan) -> str:
        if self.by_deadline is None or plan.fitness < self.by_deadline + 0.005:
            return ""
        gain, rule = plan.fitness - self.by_deadline, "earliest deadline first"
        if plan.objective == MAKESPAN:
            return f"finished {figure(gain)} h sooner than by {rule}"
        if plan.objective == FITNESS:
            return f"{figure(gain)} more fitness than by {rule}"
        share = math.floor(100 * gain / -self.by_deadline)
        return f"{share}% less lateness and changeover time than by {rule}" * (share > 0)

    def _standing(self, plan: Plan, bound: float) -> str:
        if self.status == "optimal":
            return "proven best"
        if meets(plan.fitness, bound):
            return "the best score possible, though another plan may keep the pins more nearly"
        short = bound - plan.fitness
        if plan.objective != FITNESS:
            return f"at most {figure(short)} h worse than the best possible"
        if self.gap is None:
            return f"at most {figure(short)} below the best possible"
        return f"at most {math.ceil(self.gap * 1e4) / 100:.2f}% below the best possible"


def proviso(held_still: Sequence[str]) -> str:
    """To follow a claim about the best plan, as in ", with running work and pins held still"."""
    return f", with {listed(held_still)} held still" if held_still else ""


def tightest(bounds: Iterable[float], fitness: float) -> float:
    """The lowest bound that holds, given a feasible plan of this fitness. A bound that a plan
    beats can only be numerical trouble, and proves nothing."""
    return min((each for each in bounds if each >= fitness - _tolerance(fitness)), default=math.inf)


def meets(fitness: float, bound: float) -> bool:
    return bound <= fitness + _tolerance(fitness)


def with_plan(result: Result, plan: Plan, rival: float = -math.inf) -> Result:
    """The result with this feasible plan for its own, and only the proofs that stand beside both
    plans and any other whose fitness is `rival`."""
    best = max(plan.fitness, rival, result.plan.fitness if result.plan else -math.inf)
    bound = tightest(result._bounds, best)
    if meets(plan.fitness, bound) and plan._miss <= result._least_miss + NOISE:
        return replace(result, status="optimal", plan=plan, bound=plan.fitness, reasons=())
    known = bound if math.isfinite(bound) else None
    return replace(result, status="feasible", plan=plan, bound=known, reasons=())


def _tolerance(fitness: float) -> float:
    """The integer solver's own precision, and that of a float sum."""
    return 2e-6 + 1e-9 * abs(fitness) if math.isfinite(fitness) else 0.0
