"""What each button and each command does: read the workbook and compute.

An action writes nothing. Its `Outcome` does, when asked, so that a refused write can be tried
again or sent to another workbook, and `--json` can do without one.
"""

from pcsched_xl.actions.planning import check_plan, optimise, use_point
from pcsched_xl.actions.questions import Replay, frontier, risk, study, whatif, why
from pcsched_xl.actions.running import Action, Options, Outcome

__all__ = [
    "Action",
    "Options",
    "Outcome",
    "Replay",
    "check_plan",
    "frontier",
    "optimise",
    "risk",
    "study",
    "use_point",
    "whatif",
    "why",
]
