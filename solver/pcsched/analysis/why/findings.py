"""One row of Why: what falls short, the cause, and the best change that was tried."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from pcsched.scoring.reports import LATE, MISSING, NOT_TAKEN, RETURNED
from pcsched.wording import figure

SHORT, LEFT_OUT = "short of demand", "left out"
SITUATIONS = (MISSING, RETURNED, LATE, SHORT, LEFT_OUT, NOT_TAKEN)
"""From the worst to the mildest."""

NOT_FIRM, NO_GAIN, BREAKS_RULE = "not firm", "does not pay", "breaks a rule"
WOULD_GAIN, COSTS_MORE, NO_TIME = "would gain", "delays others", "competes for time"
NO_SWAP = "no swap fits"
OVER_LIMIT, AFTER_UNMADE = "over a limit", "follows unmade work"
FIRM_ONLY = "This Objective makes only what is firm."


class Hindrance(NamedTuple):
    """It is `direct` if the job would be done so many hours sooner without it, all else as planned,
    and is no part of an ordinary day."""

    cause: str
    obstacle: str | None
    hours: float
    words: str
    direct: bool = True


class Finding(NamedTuple):
    """`obstacle` names the line, tool, order or limit behind the `cause`. `at_stake` is the fitness
    that lateness costs, or that one more would earn on time. `effect` is what `change` gains.
    `excess` maps each limit that one more would pass to how far. `waited_for` says which
    crews and components hold it up."""

    product: str
    situation: str
    units: float
    reason: str
    order: str | None = None
    cause: str | None = None
    obstacle: str | None = None
    at_stake: float = 0.0
    hours_late: float = math.nan
    hours_waited: float = math.nan
    change: str | None = None
    effect: float = math.nan
    makes_late: tuple[str, ...] = ()
    excess: Mapping[str, float] = {}
    waited_for: tuple[str, ...] = ()


def tabulate(findings: Iterable[Finding]) -> pd.DataFrame:
    def rank(row: Finding) -> tuple[int, float, float]:
        late = row.hours_late if row.hours_late > 0 else 0.0
        return SITUATIONS.index(row.situation), -round(row.at_stake, 6), -late

    columns = [name.replace("_", " ").capitalize() for name in Finding._fields]
    table = pd.DataFrame(sorted(findings, key=rank), columns=columns)
    return table.round(dict.fromkeys(["At stake", "Hours late", "Hours waited", "Effect"], 6))


def change_in_words(fitness: float) -> str:
    if abs(fitness) < 1e-6:
        return "scores the same"
    return f"{'gains' if fitness > 0 else 'loses'} {figure(abs(fitness))}"
