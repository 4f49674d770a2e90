"""Choose what one production line makes, and in what order."""

from pcsched.model.faults import Fault, InputError
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings, Variation
from pcsched.result import Progress, Result
from pcsched.scoring.plan import Plan, score

__all__ = [
    "Fault",
    "InputError",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "Settings",
    "Variation",
    "score",
]
